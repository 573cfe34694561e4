import type { Scope } from "../context/context";
import { act } from "../history/act";
import type { TaskRow } from "../tasks/task";
import { BACKENDS } from "../vcs/backends";
import { changedFiles, setRef } from "../vcs/git";
import { tipAt } from "../vcs/merge";
import { provision, startingPoint } from "../workspaces/create";
import { isManifest } from "../workspaces/provision";
import { rebaseOnto } from "../workspaces/rebase";
import { startOver } from "../workspaces/reset";
import { storeOf, type WorkspaceRow } from "../workspaces/workspace";
import { pinRef } from "./pin";

/** Where a task starts: at the tip, with its earlier work on top if that applies, and else at that work as it was. */
async function startOfTask(
  scope: Scope,
  workspace: WorkspaceRow,
  task: TaskRow,
  tip: string,
): Promise<{ head: string; conflicts: string[] }> {
  const { workCommit: commit, workPrior: prior } = task;
  if (!commit || task.landing === "landed" || workspace.backend === "none") return { head: tip, conflicts: [] };
  const store = storeOf(scope, workspace);
  const rebased = await rebaseOnto(scope, store, { commit, prior }, await tipAt(store, tip), { reusesCommits: true });
  if (rebased.conflicts) return { head: commit, conflicts: rebased.conflicts };
  await setRef(store, pinRef(scope, task), rebased.tip.id);
  act(scope, () => scope.store.update("tasks", task, { workCommit: rebased.tip.id, workPrior: null }));
  return { head: rebased.tip.id, conflicts: [] };
}

/** Makes a workspace fresh for a task, and gives the files in which the task's earlier work conflicts with the target. */
export async function prepareForTask(scope: Scope, workspace: WorkspaceRow, task: TaskRow): Promise<string[]> {
  const tip = await startingPoint(scope, BACKENDS[workspace.backend]);
  const { head, conflicts } = await startOfTask(scope, workspace, task, tip);
  const reset = await startOver(scope, workspace, tip, head, `its agent was given ${task.name}`);
  const fresh = scope.store.update("workspaces", reset, { lastTaskId: head === tip ? null : task.id });
  const needsSetup =
    scope.workstream.setup && (await changedFiles(storeOf(scope, workspace), workspace.base, head)).some(isManifest);
  if (needsSetup) scope.store.update("workspaces", fresh, { carried: await provision(scope, fresh) });
  return conflicts;
}
