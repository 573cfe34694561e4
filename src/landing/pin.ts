import { READ_ONLY } from "../agents/roles";
import { MusterError, messageOf, step } from "../base/errors";
import { listSome, oneLine } from "../base/text";
import type { Scope } from "../context/context";
import { act } from "../history/act";
import { claimsOf } from "../tasks/queries";
import type { TaskRow } from "../tasks/task";
import { changeTask } from "../tasks/task";
import { backendsFor } from "../vcs/backends";
import { deleteRefs, setRef } from "../vcs/git";
import { type Rescue, rescueCommit } from "../workspaces/rescue";
import { snapshot } from "../workspaces/snapshot";
import { newCommits, refsOf, targetTip, upstreamOf } from "../workspaces/target";
import {
  inspect,
  lookUpWorkspace,
  projectOf,
  storeOf,
  type WorkspaceRow,
  withWorkspace,
} from "../workspaces/workspace";

export type Pin = Pick<TaskRow, "workCommit" | "workPrior" | "workAgent">;

const NO_PIN: Pin = { workCommit: null, workPrior: null, workAgent: null };

export const pinRef = (scope: Scope, task: TaskRow): string => refsOf(scope, "work", task.id);

/** Moves a task's pinned work to the rescues, unless all of it has landed or is part of `successor`. */
export async function rescuePin(
  scope: Scope,
  task: TaskRow,
  reason: string,
  successor?: string,
): Promise<Rescue | null> {
  const { workCommit, workAgent } = task;
  const [backend] = backendsFor(projectOf(scope));
  if (!workCommit || !backend.target || task.landing === "landed") return null;
  const [store, tip] = [backend.store(projectOf(scope)), await targetTip(scope)];
  const isKept = tip && (await newCommits(scope, store, tip, workCommit, successor ? [successor] : [])).length === 0;
  return isKept
    ? null
    : rescueCommit(scope, { agentName: workAgent ?? task.name, backend: backend.key }, workCommit, reason);
}

/**
 * Pins what a workspace holds as a task's work, and gives the task's fields for it: undefined when its pin is to stay
 * as it is. The caller holds the workspace's lock. With `isFinal`, a half-done merge is refused and not passed over.
 */
export async function pinWork(
  scope: Scope,
  task: TaskRow,
  workspace: WorkspaceRow,
  isFinal: boolean,
): Promise<Pin | undefined> {
  const { agentName, lastPin, lastTaskId } = workspace;
  if (workspace.backend === "none") return undefined;
  const store = storeOf(scope, workspace);
  const [seen, tip] = await Promise.all([inspect(scope, workspace), targetTip(scope)]);
  if (seen.midwayFrom && isFinal) {
    throw new MusterError(
      "MergeConflictError",
      `The workspace of ${agentName} is in the middle of a rebase or merge: finish or abort that first`,
      [step("see where it stands", `git -C "$(mu workspace path ${agentName})" status`)],
    );
  }
  if (seen.nested.length > 0 && isFinal)
    scope.warn(
      `Changes inside ${listSome(seen.nested)} belong to a repository of their own, and do not land with ${task.name}`,
    );
  const commit = seen.midwayFrom ?? (await snapshot(scope, workspace, seen, oneLine(task.title)));
  // What an earlier task from this workspace has pinned is that task's work.
  const isOwnPin = lastTaskId === task.id;
  const hasWork =
    (isOwnPin || commit !== lastPin) && (await newCommits(scope, store, upstreamOf(workspace, tip), commit)).length > 0;
  if (!hasWork && !(isOwnPin && isFinal)) return undefined;
  await rescuePin(scope, task, `other work was pinned for ${task.name}`, commit);
  if (!hasWork) {
    await deleteRefs(store, pinRef(scope, task));
    return NO_PIN;
  }
  await setRef(store, pinRef(scope, task), commit);
  scope.store.update("workspaces", workspace, { lastPin: commit, lastTaskId: task.id });
  return {
    workCommit: commit,
    workPrior: isOwnPin && lastPin && task.landing !== "landed" ? task.workPrior : lastPin,
    workAgent: agentName,
  };
}

/** Pins the unfinished work of an agent that is gone or is giving up, so that any agent can go on from it. */
export async function pinClaims(
  scope: Scope,
  agent: { name: string; role: string },
  tasks = claimsOf(scope, agent.name),
): Promise<void> {
  if (agent.role === READ_ONLY || !lookUpWorkspace(scope, agent.name)) return;
  for (const task of tasks) {
    try {
      const pin = await withWorkspace(scope, agent.name, (workspace) => pinWork(scope, task, workspace, false));
      if (pin) act(scope, () => changeTask(scope, task, pin));
    } catch (error) {
      scope.warn(
        `The work on ${task.name} stays in the workspace of ${agent.name}, but could not be pinned: ${messageOf(error)}`,
      );
    }
  }
}
