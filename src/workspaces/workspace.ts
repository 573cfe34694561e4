import { MusterError, step } from "../base/errors";
import { didYouMean } from "../base/text";
import { localName, lockPath, type Scope } from "../context/context";
import { type Commit, newCommits } from "../vcs/git";

export interface WorkspaceRow {
  id: number;
  workstreamId: number;
  agentName: string;
  backend: "git";
  path: string;
  branch: string | null;
  /** The commit that it started from. */
  base: string;
  /** Anything but `ready` is an intent: if its lock is free, the process that recorded it died. */
  state: "creating" | "ready" | "removing";
  createdAt: number;
}

export type Workspace = Pick<WorkspaceRow, "agentName" | "backend" | "path" | "branch">;

export const toWorkspace = ({ agentName, backend, path, branch }: WorkspaceRow): Workspace => ({
  agentName,
  backend,
  path,
  branch,
});

export const workspaceLock = (scope: Scope, agentName: string): string => lockPath(scope, `workspace-${agentName}`);

export const workspacesOf = ({ store, workstream }: Scope): WorkspaceRow[] =>
  store.all("SELECT * FROM workspaces WHERE workstream_id = ? AND state = 'ready' ORDER BY agent_name", workstream.id);

export const lookUpWorkspace = ({ store, workstream }: Scope, agentName: string): WorkspaceRow | undefined =>
  store.get(
    "SELECT * FROM workspaces WHERE workstream_id = ? AND agent_name = ? AND state = 'ready'",
    workstream.id,
    agentName,
  );

export function findWorkspace(scope: Scope, reference: string): WorkspaceRow {
  const name = localName(scope, reference);
  const workspace = lookUpWorkspace(scope, name);
  if (workspace) return workspace;
  const names = workspacesOf(scope).map(({ agentName }) => agentName);
  throw new MusterError("WorkspaceNotFoundError", `${name} has no workspace${didYouMean(name, names)}`, [
    step("list them", "mu workspace list"),
  ]);
}

export const targetOf = ({ workstream }: Scope, workspace: WorkspaceRow): string =>
  workstream.target ? `refs/heads/${workstream.target}` : workspace.base;

export function workspaceCommits(scope: Scope, reference: string): Promise<Commit[]> {
  const workspace = findWorkspace(scope, reference);
  return newCommits({ cwd: workspace.path, env: scope.env }, targetOf(scope, workspace), "HEAD");
}
