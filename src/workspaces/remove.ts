import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Scope } from "../context/context";
import { logEvent } from "../history/act";
import { withLock } from "../store/lock";
import { newCommits, resolveCommit, snapshot } from "../vcs/git";
import { git, tryGit } from "../vcs/run";
import { targetOf, type WorkspaceRow, workspaceLock } from "./workspace";

/** Deletes a workspace that holds nothing, or whose work is safe elsewhere. */
export async function discardWorkspace(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  const place = { cwd: scope.workstream.repo, env: scope.env };
  rmSync(workspace.path, { recursive: true, force: true });
  await withLock(join(scope.stateDir, "worktrees.lock"), async () => {
    await tryGit(place, ["worktree", "remove", "--force", "--force", workspace.path]);
    if (workspace.branch) await tryGit(place, ["branch", "--delete", "--force", workspace.branch]);
  });
  scope.store.run("DELETE FROM workspaces WHERE id = ?", workspace.id);
}

/** A commit of all that the workspace holds, when any of it is not on the target. */
export async function unmergedWork(scope: Scope, workspace: WorkspaceRow): Promise<string | undefined> {
  const place = { cwd: scope.workstream.repo, env: scope.env };
  const head = existsSync(workspace.path)
    ? await snapshot({ ...place, cwd: workspace.path }, `Uncommitted work of ${workspace.agentName}`)
    : await resolveCommit(place, `refs/heads/${workspace.branch}`);
  return head && (await newCommits(place, targetOf(scope, workspace), head)).length > 0 ? head : undefined;
}

export interface Removal {
  agentName: string;
  /** The branch that now holds its unmerged work. */
  keptBranch: string | null;
}

export function removeWorkspace(scope: Scope, workspace: WorkspaceRow): Promise<Removal> {
  const { agentName, branch } = workspace;
  return withLock(workspaceLock(scope, agentName), async () => {
    const work = await unmergedWork(scope, workspace);
    if (work) await git({ cwd: scope.workstream.repo, env: scope.env }, ["update-ref", `refs/heads/${branch}`, work]);
    const removing = scope.store.write(() => {
      logEvent(
        scope,
        "workspace.freed",
        `Freed the workspace of ${agentName}${work ? `; its work is on ${branch}` : ""}`,
        { agent: agentName },
      );
      return scope.store.update("workspaces", workspace, { state: "removing", branch: work ? null : branch });
    });
    await discardWorkspace(scope, removing);
    return { agentName, keptBranch: work ? branch : null };
  });
}
