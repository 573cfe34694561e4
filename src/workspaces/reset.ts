import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { MusterError, step } from "../base/errors";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../history/act";
import { BACKENDS } from "../vcs/backends";
import { isAncestor } from "../vcs/git";
import { provision, startingPoint } from "./create";
import { describeWorkspace, type Workspace } from "./describe";
import { handOverOfUnlanded } from "./hand-over";
import { holdingsOf } from "./holdings";
import { rebaseWork } from "./rebase";
import { type Rescue, rescueWorkspace } from "./rescue";
import { snapshot } from "./snapshot";
import { carriedIn, inspect, projectOf, storeOf, type WorkspaceRow, withWorkspace } from "./workspace";

export interface Reset {
  workspace: Workspace;
  rescue: Rescue | null;
  changed: boolean;
}

// A workspace is reset in place, since a running agent's folder must go on existing.

const NOTHING_SAVED = { lastPin: null, lastHead: null, stoppedTaskId: null };

function checkFolder({ agentName, path }: WorkspaceRow): void {
  if (existsSync(path)) return;
  throw new MusterError("WorkspaceNotFoundError", `The workspace of ${agentName} is gone from ${path}`, [
    step("make it again", `mu workspace create ${agentName}`),
  ]);
}

async function moveTo(scope: Scope, workspace: WorkspaceRow, base: string, head = base): Promise<WorkspaceRow> {
  await BACKENDS[workspace.backend].reset(projectOf(scope), workspace, { head, files: head }, carriedIn(workspace));
  return scope.store.update("workspaces", workspace, { base, ...NOTHING_SAVED });
}

/** Saves what the workspace holds, and puts it at `head`. Ignored files, such as build caches, stay. The caller has its lock. */
export async function startOver(
  scope: Scope,
  workspace: WorkspaceRow,
  base: string,
  head: string,
  reason: string,
): Promise<WorkspaceRow> {
  checkFolder(workspace);
  const seen = await inspect(scope, workspace);
  if (seen.head === head && seen.changed.length + seen.otherTips.length === 0)
    return scope.store.update("workspaces", workspace, { base, ...NOTHING_SAVED });
  // The usual case, after a task has closed, is quick to tell.
  const isAllPinned =
    seen.nested.length + seen.otherTips.length === 0 && (await snapshot(scope, workspace, seen)) === workspace.lastPin;
  if (!isAllPinned) await rescueWorkspace(scope, workspace, seen, await holdingsOf(scope, workspace, seen), reason);
  return moveTo(scope, workspace, base, head);
}

/** Moves a workspace's work, uncommitted files included, onto the target's tip. A conflict changes nothing. */
export function refreshWorkspace(scope: Scope, reference: string): Promise<Reset> {
  return withWorkspace(scope, reference, async (workspace) => {
    checkFolder(workspace);
    const { agentName, backend } = workspace;
    const store = storeOf(scope, workspace);
    const [seen, tip] = await Promise.all([inspect(scope, workspace), startingPoint(scope, BACKENDS[backend])]);
    if (await isAncestor(store, tip, seen.head))
      return { workspace: await describeWorkspace(scope, workspace), rescue: null, changed: false };
    const refuse = (why: string): MusterError =>
      new MusterError("MergeConflictError", `The workspace of ${agentName} is left as it was: ${why}`, [
        step("merge by hand", `cd "$(mu workspace path ${agentName})"`),
        step("or start again, saving its work", `mu workspace recreate ${agentName} --force`),
      ]);
    if (seen.midwayFrom) throw refuse("it is in the middle of a rebase or merge");
    if (backend !== "none" && seen.nested.length > 0)
      throw refuse(`it has changes inside ${listSome(seen.nested)}, which cannot be moved`);
    const moved = await rebaseWork(scope, workspace, tip, seen.head, await snapshot(scope, workspace, seen));
    if ("conflicts" in moved) throw refuse(`its work conflicts with the target in ${listSome(moved.conflicts)}`);
    const rescue = await rescueWorkspace(
      scope,
      workspace,
      seen,
      await holdingsOf(scope, workspace, seen),
      "its workspace was refreshed",
    );
    // Work that has yet to land comes along, and must not be taken for the next task's.
    const { lastPin, stoppedTaskId } = workspace;
    const comesAlong = lastPin !== null && handOverOfUnlanded(scope, workspace).commit !== lastPin;
    await BACKENDS[backend].reset(projectOf(scope), workspace, moved, carriedIn(workspace));
    const saved = comesAlong ? { lastHead: null } : { ...NOTHING_SAVED, lastTaskId: null, stoppedTaskId };
    const refreshed = scope.store.update("workspaces", workspace, { base: tip, ...saved });
    logEvent(scope, "workspace.refreshed", `Refreshed the workspace of ${agentName}`, { agent: agentName });
    return { workspace: await describeWorkspace(scope, refreshed), rescue, changed: true };
  });
}

/** Makes a workspace as new, at the target's tip. */
export function recreateWorkspace(scope: Scope, reference: string, { force }: { force?: boolean }): Promise<Reset> {
  return withWorkspace(scope, reference, async (workspace) => {
    checkFolder(workspace);
    const { agentName, path, backend } = workspace;
    const [seen, tip] = await Promise.all([inspect(scope, workspace), startingPoint(scope, BACKENDS[backend])]);
    const holdings = await holdingsOf(scope, workspace, seen);
    if (holdings.isUnsaved && !force) {
      throw new MusterError(
        "WorkspaceInUseError",
        `The workspace of ${agentName} holds work that is not on the target`,
        [
          step("see it", `mu diff ${agentName}`),
          step("go ahead, saving it first", `mu workspace recreate ${agentName} --force`),
        ],
      );
    }
    const rescue = await rescueWorkspace(scope, workspace, seen, holdings, "its workspace was recreated");
    for (const name of readdirSync(path).filter((each) => each !== ".git" && each !== ".jj"))
      rmSync(join(path, name), { recursive: true, force: true });
    const emptied = scope.store.update("workspaces", await moveTo(scope, workspace, tip), { lastTaskId: null });
    if (backend === "none") await BACKENDS.none.create(projectOf(scope), emptied);
    const fresh = scope.store.update("workspaces", emptied, { carried: await provision(scope, emptied) });
    logEvent(scope, "workspace.recreated", `Recreated the workspace of ${agentName}`, { agent: agentName });
    return { workspace: await describeWorkspace(scope, fresh), rescue, changed: true };
  });
}
