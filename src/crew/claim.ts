import { findLiveAgent, lookUpAgent } from "../agents/agent";
import { MusterError, messageOf, step } from "../base/errors";
import { LEAD } from "../base/limits";
import { listSome } from "../base/text";
import { localName, type Scope } from "../context/context";
import { canSubmit, saveStoppedWork } from "../landing/drafts";
import { prepareForTask } from "../landing/retry";
import { type Claim, type ClaimOptions, claimTask } from "../tasks/claim";
import { claimsOf } from "../tasks/queries";
import { unlandedSubmission } from "../tasks/submissions";
import { findTask, taskById } from "../tasks/task";
import { commitAllFiles } from "../workspaces/commit-files";
import { failedInWorkspace } from "../workspaces/failures";
import { inspect, lookUpWorkspace, type WorkspaceRow, withWorkspace } from "../workspaces/workspace";
import { warnIfStale } from "./free-workspace";
import { carryOutStops, relyingOn } from "./stops";

export interface ClaimRequest extends ClaimOptions {
  next?: boolean;
  for?: string;
  self?: boolean;
}

/** What an agent wrote for a task that was taken from it must not become part of its next one. */
async function saveWorkOfLostTask(scope: Scope, agentName: string, reference: string | undefined): Promise<void> {
  await carryOutStops(scope, relyingOn(scope, localName(scope, reference ?? ""), agentName));
  if (!lookUpWorkspace(scope, agentName)?.stoppedTaskId) return;
  const retry = ["task", "claim", reference ?? "--next", "--for", agentName];
  const draft = await withWorkspace(scope, agentName, (workspace) => saveStoppedWork(scope, workspace)).catch(
    failedInWorkspace(scope, agentName, `save what ${agentName} wrote for its last task`, retry),
  );
  const task = draft && taskById(scope, draft.taskId);
  if (task)
    scope.warn(
      `What ${agentName} has changed since it lost ${task.name} is saved with that task, and is no part of its next`,
    );
}

/** Lets the new owner go on from the task's earlier work, as after a dispatch, if its workspace has nothing to lose by that. */
async function bringEarlierWork(scope: Scope, taskName: string, agentName: string): Promise<void> {
  await carryOutStops(scope, relyingOn(scope, localName(scope, taskName), agentName));
  const task = findTask(scope, taskName);
  const found = lookUpWorkspace(scope, agentName);
  const earlier = unlandedSubmission(scope, task);
  if (!earlier || !found || !canSubmit(scope, found)) return;
  if (found.lastTaskId === task.id && earlier.agentName === agentName) return;
  await withWorkspace(scope, agentName, async (workspace) => {
    const isFree = claimsOf(scope, agentName).length === 1 && (await hasNothingNew(scope, workspace));
    const conflicts = isFree ? await prepareForTask(scope, workspace, task) : [];
    const see = `mu diff ${taskName} --number ${earlier.number}`;
    if (!isFree)
      scope.warn(
        `${taskName} has earlier work, which is not brought into a workspace that is in use. See it with: ${see}`,
      );
    else if (conflicts.length > 0)
      scope.warn(
        `The earlier work on ${taskName} conflicts with the target in ${listSome(conflicts)}. See it with: ${see}`,
      );
    else scope.warn(`The workspace of ${agentName} is now at the target's tip, with the earlier work on ${taskName}`);
  });
}

async function hasNothingNew(scope: Scope, workspace: WorkspaceRow): Promise<boolean> {
  const files = await commitAllFiles(scope, workspace, await inspect(scope, workspace));
  return files === (workspace.lastPin ?? workspace.base);
}

/** Claims a task for the caller or for an agent, which must be alive: only a live agent's death reopens its tasks. */
export async function claimFor(scope: Scope, reference: string | undefined, request: ClaimRequest): Promise<Claim> {
  const usage = (message: string): MusterError =>
    new MusterError("UsageError", message, [step("see how", "mu task claim --help")]);
  if ((reference === undefined) === !request.next) throw usage("Name a task, or give --next, but not both");
  if (request.for !== undefined && request.self) throw usage("Give --for or --self, but not both");
  const wanted = localName(scope, request.for ?? scope.caller);
  await saveWorkOfLostTask(scope, wanted, reference);
  const claim = scope.store.write(() => {
    const isAgent = wanted !== LEAD && (request.for !== undefined || lookUpAgent(scope, wanted));
    const agent = isAgent ? findLiveAgent(scope, wanted) : undefined;
    if (agent?.status === "free") scope.store.update("agents", agent, { status: "needs_input" });
    const made = claimTask(scope, reference, wanted, request);
    const workspace = lookUpWorkspace(scope, wanted);
    if (workspace?.stoppedTaskId) scope.store.update("workspaces", workspace, { stoppedTaskId: null });
    return made;
  });
  if (!claim.changed) return claim;
  // The claim is committed, so a failure of the VCS is only a warning.
  await bringEarlierWork(scope, claim.task.name, wanted).catch((error) =>
    scope.warn(`The earlier work on ${claim.task.name} could not be brought in: ${messageOf(error)}`),
  );
  await warnIfStale(scope, claim.ownerName);
  return claim;
}
