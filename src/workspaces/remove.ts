import { existsSync, readdirSync } from "node:fs";
import { MusterError, messageOf } from "../base/errors";
import { realPath } from "../base/paths";
import { type Scope, workstreamPath } from "../context/context";
import { logEvent } from "../journal/act";
import { disarmRepositories } from "../vcs/clone/disarm";
import { checkoutOf } from "../vcs/project";
import { holdingsOf } from "./holdings";
import { forgetGivenFiles } from "./ignored-files";
import { moveFolderToRescues, orElse, type SetAside } from "./move-to-rescues";
import { projectOf } from "./project-of";
import { type Rescue, rescueEverything, rescueStrayFolder } from "./rescue";
import { newCommits, targetTip } from "./target";
import { backendAt, inspect, sharesHistory, type WorkspaceRow, withWorkspace, workspacesWhere } from "./workspace";

function forget(scope: Scope, workspace: WorkspaceRow): void {
  forgetGivenFiles(workspace);
  scope.store.run("DELETE FROM workspaces WHERE id = ?", workspace.id);
}

/** Deletes a workspace that holds nothing, or whose work is safe elsewhere. */
export async function discardWorkspace(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  await (await backendAt(scope, workspace)).remove(projectOf(scope), workspace, workspace.keepAt ?? undefined);
  forget(scope, workspace);
}

/** Discards a workspace that a kill left half made or half removed: neither holds unsaved work. The caller has its lock. */
export async function finishRemoving(scope: Scope, agentName: string): Promise<void> {
  const [workspace] = workspacesWhere(scope, "agent_name = ? AND state != 'ready'", agentName);
  if (workspace) await discardWorkspace(scope, workspace);
}

export interface Removal {
  agentName: string;
  /** Where its unsaved work went. */
  rescue: Rescue | null;
  /** The branch that stays, because it holds commits that are not on the target. */
  keptBranch: string | null;
}

interface Saved {
  rescue: Rescue | null;
  keepAt: string | null;
}

async function save(scope: Scope, workspace: WorkspaceRow, reason: string, commit: boolean): Promise<Saved> {
  const { backend, path } = workspace;
  const { repo } = scope.workstream;
  const hasBranch = sharesHistory(workspace);
  if (hasBranch && !existsSync(repo)) throw new MusterError("VcsError", `The project ${repo} is gone`);
  if (hasBranch && workspace.host === null && existsSync(path) && checkoutOf(path) !== realPath(path))
    throw new MusterError("VcsError", `${path} has lost its .${backend}`);
  const seen = await inspect(scope, workspace, { needsSideTips: true });
  const otherTips = [...new Set([...seen.otherTips, ...((await seen.sideTips?.()) ?? [])])];
  const holdings = await holdingsOf(scope, workspace, {
    ...seen,
    otherTips: otherTips.filter((tip) => tip !== seen.head),
  });
  const rescue = await rescueEverything(scope, workspace, holdings, reason);
  if (!holdings.isUnmerged || !hasBranch) return { rescue, keepAt: null };
  if (commit) return { rescue, keepAt: holdings.commit };
  const head = seen.midwayFrom ?? seen.head;
  // A reviewer's workspace stands on a submission that was put there for no task of its own, and has refs elsewhere.
  if (workspace.isDisposable && workspace.lastTaskId === null && head === workspace.lastPin)
    return { rescue, keepAt: null };
  const commits = await newCommits(scope, workspace, await targetTip(scope), head);
  return { rescue, keepAt: commits.length > 0 ? head : null };
}

/**
 * Moves aside what could not be deleted, such as a folder that not even git could read. If the VCS still cannot let go of
 * the workspace, its row stays as an intent, which the next verb takes up.
 */
async function discardTheRest(scope: Scope, workspace: WorkspaceRow, error: unknown): Promise<Rescue | null> {
  const { agentName, path, host } = workspace;
  if (workspace.isSandboxed && host === null) disarmRepositories(path);
  const left =
    host === null && existsSync(path)
      ? rescueStrayFolder(scope, agentName, path, "its files could not be deleted")
      : null;
  if (left) scope.warn(`What could not be deleted of ${path} is kept as rescue ${left.id}\n${messageOf(error)}`);
  await discardWorkspace(scope, workspace).catch((failure) =>
    scope.warn(
      `The workspace of ${agentName} is not wholly removed: its work is safe, but ${scope.workstream.repo} may still list it\n${messageOf(failure)}`,
    ),
  );
  return left;
}

/** The caller holds the workspace's lock. With `commit`, what is uncommitted goes on its branch too. */
export async function saveAndRemove(
  scope: Scope,
  workspace: WorkspaceRow,
  reason: string,
  commit = false,
): Promise<Removal> {
  const { agentName, branch } = workspace;
  const logFreed = (): void =>
    void logEvent(scope, "workspace.freed", `Freed the workspace of ${agentName}`, { agent: agentName });
  const saved = await orElse<Saved | SetAside>(
    () => save(scope, workspace, reason, commit),
    (error) => moveFolderToRescues(scope, workspace, { reason, error }),
  );
  if ("keptBranch" in saved) {
    logFreed();
    forget(scope, workspace);
    return { agentName, ...saved };
  }
  const { rescue, keepAt } = saved;
  const removing = scope.store.write(() => {
    logFreed();
    return scope.store.update("workspaces", workspace, { state: "removing", keepAt });
  });
  const left = await discardWorkspace(scope, removing).catch((error) => discardTheRest(scope, removing, error));
  return { agentName, rescue: rescue ?? left ?? null, keptBranch: keepAt && branch };
}

export const removeWorkspace = (scope: Scope, reference: string, reason: string, commit = false): Promise<Removal> =>
  withWorkspace(scope, reference, (workspace) => saveAndRemove(scope, workspace, reason, commit));

/** The folders among the workspaces that the database knows nothing of. */
export function strayFolders(scope: Scope): { agentName: string; path: string }[] {
  const folder = workstreamPath(scope, "workspaces");
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  const sql = "SELECT agent_name FROM workspaces WHERE workstream_id = ? AND host IS NULL";
  const known = scope.store.column<string>(sql, scope.workstream.id);
  return entries
    .filter((entry) => entry.isDirectory() && !known.includes(entry.name))
    .map(({ name }) => ({ agentName: name, path: workstreamPath(scope, "workspaces", name) }));
}
