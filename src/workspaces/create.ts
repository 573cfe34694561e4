import { join } from "node:path";
import { MusterError, step } from "../base/errors";
import { checkName } from "../base/limits";
import { quote } from "../base/shell";
import { type Scope, workstreamPath } from "../context/context";
import { logEvent } from "../history/act";
import { withLock } from "../store/lock";
import { resolveCommit } from "../vcs/git";
import { checkoutOf } from "../vcs/project";
import { git } from "../vcs/run";
import { discardWorkspace } from "./remove";
import { lookUpWorkspace, toWorkspace, type Workspace, type WorkspaceRow, workspaceLock } from "./workspace";

async function startingPoint({ workstream: { repo, target }, env }: Scope, from: string | undefined): Promise<string> {
  const start = `cd ${quote(repo)} && git add -A && git commit --allow-empty -m 'First commit'`;
  if (!checkoutOf(repo))
    throw new MusterError("VcsError", `${repo} is not a git repository`, [
      step("make it one", `git init ${quote(repo)} && ${start}`),
    ]);
  const place = { cwd: repo, env };
  const commit = await resolveCommit(place, from ?? (target ? `refs/heads/${target}` : "HEAD"));
  if (commit) return commit;
  if (await resolveCommit(place, "HEAD"))
    throw new MusterError("UsageError", `${repo} has no commit or branch ${from ?? target}`);
  throw new MusterError("VcsError", `${repo} has no commit yet: make a first commit for the workspace to start from`, [
    step("make one", start),
  ]);
}

/** A branch that an earlier workspace left behind holds work, so the new one takes the next name. */
async function unusedBranch({ workstream, env }: Scope, agentName: string): Promise<string> {
  const folder = `mu/${workstream.name}/`;
  const taken = (
    await git({ cwd: workstream.repo, env }, ["for-each-ref", "--format=%(refname)", `refs/heads/${folder}`])
  ).split("\n");
  for (let count = 1; ; count++) {
    const branch = `${folder}${agentName}${count === 1 ? "" : `.${count}`}`;
    if (!taken.includes(`refs/heads/${branch}`)) return branch;
  }
}

export function createWorkspace(
  scope: Scope,
  agentName: string,
  { from }: { from?: string },
): Promise<{ workspace: Workspace; changed: boolean }> {
  checkName("agent", agentName);
  const { store, workstream, env } = scope;
  return withLock(workspaceLock(scope, agentName), async () => {
    const existing = lookUpWorkspace(scope, agentName);
    if (existing) return { workspace: toWorkspace(existing), changed: false };
    const base = await startingPoint(scope, from);
    const [branch, path] = [await unusedBranch(scope, agentName), workstreamPath(scope, "workspaces", agentName)];
    const fields = { workstreamId: workstream.id, agentName, path, branch, base, createdAt: scope.now() };
    const workspace = store.insert<WorkspaceRow>("workspaces", { ...fields, backend: "git", state: "creating" });
    try {
      // Two at once can trip over each other's half-written records, so only the slow checkout runs side by side.
      const add = ["worktree", "add", "--quiet", "--no-checkout", "--no-track", "-b", branch, path, base];
      await withLock(join(scope.stateDir, "worktrees.lock"), () => git({ cwd: workstream.repo, env }, add));
      await git({ cwd: path, env }, ["checkout", "--quiet", "--force"]);
    } catch (error) {
      await discardWorkspace(scope, workspace);
      throw error;
    }
    store.write(() => {
      store.update("workspaces", workspace, { state: "ready" });
      logEvent(scope, "workspace.created", `Made a workspace for ${agentName} on ${branch}`, { agent: agentName });
    });
    return { workspace: toWorkspace(workspace), changed: true };
  });
}
