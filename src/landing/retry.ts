import { MusterError } from "../base/errors";
import type { Scope } from "../context/context";
import { type Merge, mergeOf } from "../tasks/merges";
import { adoptOldWork } from "../tasks/rewrites";
import { unlandedSubmission } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";
import { isAncestor } from "../vcs/git";
import { tipAt } from "../vcs/merge";
import { catchUp } from "../workspaces/catch-up";
import { startingPoint } from "../workspaces/create";
import { startOver } from "../workspaces/reset";
import { backendOf, gitStoreOf, sharesHistory, type WorkspaceRow } from "../workspaces/workspace";
import { startMerge } from "./merges";
import { rebaseUnpicked } from "./picks";
import { workOf } from "./work";

/** Where a task starts: at the tip, with its earlier work on top if that applies, and else at that work as it was. */
async function startOfTask(
  scope: Scope,
  workspace: WorkspaceRow,
  task: TaskRow,
  tip: string,
): Promise<{ head: string; conflicts: string[] }> {
  if (task.workCommit) adoptOldWork(scope, task.id);
  const earlier = unlandedSubmission(scope, task);
  if (!earlier || !sharesHistory(workspace)) return { head: tip, conflicts: [] };
  const [gitStore, work] = [gitStoreOf(scope, workspace), await workOf(scope, earlier)];
  const rebased = await rebaseUnpicked(scope, gitStore, work, await tipAt(gitStore, tip), { reusesCommits: true });
  if (!rebased.conflicts) return { head: rebased.tip.id, conflicts: [] };
  // Work that stands on something that the target lacks would bring that back with it, so the agent starts without it.
  return { head: (await isAncestor(gitStore, work.base, tip)) ? work.commit : tip, conflicts: rebased.conflicts };
}

async function prepareForMerge(
  scope: Scope,
  workspace: WorkspaceRow,
  task: TaskRow,
  merge: Merge,
  tip: string,
): Promise<void> {
  const earlier = unlandedSubmission(scope, task);
  const work = earlier && (await workOf(scope, earlier));
  const { base, commit: head } = await startMerge(gitStoreOf(scope, workspace), merge, tip, work);
  const reset = await startOver(scope, workspace, base, head, `its agent was given ${task.name}`);
  const fresh = scope.store.update("workspaces", reset, { lastTaskId: head === base ? null : task.id });
  await catchUp(scope, fresh, head, workspace.lastPin).catch((error) => {
    // Markers in a manifest or a lockfile break the set-up, and are the very thing that the agent is to mend.
    if (!(error instanceof MusterError && error.name === "SetupFailedError")) throw error;
    scope.warn(error.message);
  });
}

/** Makes a workspace fresh for a task, and gives the files in which the task's earlier work conflicts with the target. */
export async function prepareForTask(scope: Scope, workspace: WorkspaceRow, task: TaskRow): Promise<string[]> {
  const tip = await startingPoint(scope, backendOf(workspace));
  const merge = sharesHistory(workspace) ? mergeOf(scope, task) : undefined;
  if (merge) return prepareForMerge(scope, workspace, task, merge, tip).then(() => []);
  const { head, conflicts } = await startOfTask(scope, workspace, task, tip);
  const reset = await startOver(scope, workspace, tip, head, `its agent was given ${task.name}`);
  const holdsEarlierWork = head !== tip;
  const fresh = scope.store.update("workspaces", reset, {
    lastTaskId: holdsEarlierWork ? task.id : null,
    lastPin: holdsEarlierWork && conflicts.length > 0 ? head : null,
  });
  await catchUp(scope, fresh, head, workspace.lastPin);
  return conflicts;
}
