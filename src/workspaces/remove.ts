import { existsSync, readdirSync } from "node:fs";
import { realPath } from "../base/paths";
import type { Scope } from "../context/context";
import { workstreamPath } from "../context/context";
import { logEvent } from "../history/act";
import { BACKENDS } from "../vcs/backends";
import { checkoutOf } from "../vcs/project";
import { holdingsOf } from "./holdings";
import { type Rescue, rescueStrayFolder, rescueWorkspace } from "./rescue";
import { newCommits, targetTip, upstreamOf } from "./target";
import { inspect, projectOf, storeOf, type WorkspaceRow, withWorkspace } from "./workspace";

/** Deletes a workspace that holds nothing, or whose work is safe elsewhere. */
export async function discardWorkspace(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  await BACKENDS[workspace.backend].remove(projectOf(scope), workspace, workspace.keepAt ?? undefined);
  scope.store.run("DELETE FROM workspaces WHERE id = ?", workspace.id);
}

/** One that is half made holds no work yet, and one that is half removed has had its work saved. The caller has its lock. */
export async function finishRemoving(scope: Scope, agentName: string): Promise<void> {
  const sql = "SELECT * FROM workspaces WHERE workstream_id = ? AND agent_name = ? AND state != 'ready'";
  const workspace = scope.store.get<WorkspaceRow>(sql, scope.workstream.id, agentName);
  if (workspace) await discardWorkspace(scope, workspace);
}

export interface Removal {
  agentName: string;
  /** Where its unsaved work went. */
  rescue: Rescue | null;
  /** The branch that stays, because it holds commits that are not on the target. */
  keptBranch: string | null;
}

async function save(
  scope: Scope,
  workspace: WorkspaceRow,
  reason: string,
  commit: boolean,
): Promise<{ rescue: Rescue | null; keepAt: string | null }> {
  const { backend, agentName, path } = workspace;
  // Once it has lost its repository no commit can be made of it, so the folder itself is kept.
  const isCutOff =
    backend !== "none" &&
    existsSync(path) &&
    !(existsSync(scope.workstream.repo) && checkoutOf(path) === realPath(path));
  if (isCutOff) return { rescue: rescueStrayFolder(scope, agentName, path), keepAt: null };
  if (backend !== "none" && !existsSync(scope.workstream.repo)) return { rescue: null, keepAt: null };
  const seen = await inspect(scope, workspace);
  const holdings = await holdingsOf(scope, workspace, seen);
  const rescue = await rescueWorkspace(scope, workspace, seen, holdings, reason);
  if (!holdings.isUnmerged || backend === "none") return { rescue, keepAt: null };
  if (commit) return { rescue, keepAt: holdings.commit };
  const head = seen.midwayFrom ?? seen.head;
  const commits = await newCommits(
    scope,
    storeOf(scope, workspace),
    upstreamOf(workspace, await targetTip(scope)),
    head,
  );
  return { rescue, keepAt: commits.length > 0 ? head : null };
}

/** The caller holds the workspace's lock. With `commit`, what is uncommitted goes on its branch too. */
export async function saveAndRemove(
  scope: Scope,
  workspace: WorkspaceRow,
  reason: string,
  commit = false,
): Promise<Removal> {
  const { agentName, branch } = workspace;
  const { rescue, keepAt } = await save(scope, workspace, reason, commit);
  const removing = scope.store.write(() => {
    logEvent(scope, "workspace.freed", `Freed the workspace of ${agentName}`, { agent: agentName });
    return scope.store.update("workspaces", workspace, { state: "removing", keepAt });
  });
  await discardWorkspace(scope, removing);
  return { agentName, rescue, keptBranch: keepAt && branch };
}

export const removeWorkspace = (scope: Scope, reference: string, reason: string, commit = false): Promise<Removal> =>
  withWorkspace(scope, reference, (workspace) => saveAndRemove(scope, workspace, reason, commit));

/** The folders among the workspaces that the database knows nothing of. */
export function strayFolders(scope: Scope): { agentName: string; path: string }[] {
  const folder = workstreamPath(scope, "workspaces");
  const names = existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isDirectory())
        .map(({ name }) => name)
    : [];
  const known = scope.store.column<string>(
    "SELECT agent_name FROM workspaces WHERE workstream_id = ?",
    scope.workstream.id,
  );
  return names
    .filter((name) => !known.includes(name))
    .map((agentName) => ({ agentName, path: workstreamPath(scope, "workspaces", agentName) }));
}
