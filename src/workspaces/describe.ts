import { messageOf } from "../base/errors";
import type { Scope } from "../context/context";
import { hasFolder } from "../hosts/folders";
import { withPatience } from "../hosts/patience";
import { type Commit, countCommits } from "../vcs/git";
import { failedInWorkspace } from "./failures";
import { newCommits, targetTip, upstreamOf } from "./target";
import { findWorkspace, gitStoreOf, inspect, sharesHistory, type WorkspaceRow, workspacesOf } from "./workspace";

export interface Workspace extends Pick<WorkspaceRow, "agentName" | "backend" | "host" | "path" | "port"> {
  branch: string | null;
  /** The target's commits that it lacks, and its own that the target lacks. Null where that was not looked up. */
  behind: number | null;
  ahead: number | null;
  dirty: boolean | null;
}

/** Without a call to the VCS. */
export const toWorkspace = ({ agentName, backend, host, path, branch, port }: WorkspaceRow): Workspace => ({
  ...{ agentName, backend, host, path, port },
  branch: sharesHistory({ backend }) ? branch : null,
  ...{ behind: null, ahead: null, dirty: null },
});

const ownCommits = async (...range: Parameters<typeof newCommits>): Promise<Commit[]> =>
  (await newCommits(...range)).filter(({ parents }) => parents.length < 2);

async function measure(scope: Scope, workspace: WorkspaceRow, tip: string | undefined): Promise<Workspace> {
  const [gitStore, upstream] = [gitStoreOf(scope, workspace), upstreamOf(workspace, tip)];
  const { host, path } = workspace;
  // An inspection may rightly take long, so a slow host is told by something quicker.
  if (host !== null) await withPatience(scope, host, (site) => hasFolder(site, host, path));
  const { head, changed } = await inspect(scope, workspace);
  const [behind, commits] = await Promise.all([
    head === upstream ? 0 : countCommits(gitStore, `${head}..${upstream}`),
    ownCommits(scope, workspace, tip, head),
  ]);
  return { ...toWorkspace(workspace), behind, ahead: commits.length, dirty: changed.length > 0 };
}

/** One that is broken is still listed, with a warning and no figures. */
export async function describeWorkspaces(scope: Scope, workspaces = workspacesOf(scope)): Promise<Workspace[]> {
  const tip = workspaces.length > 0 ? await targetTip(scope).catch(() => undefined) : undefined;
  const describe = (workspace: WorkspaceRow): Promise<Workspace> =>
    measure(scope, workspace, tip).catch((error) => {
      scope.warn(`The workspace of ${workspace.agentName} cannot be read: ${messageOf(error)}`);
      return toWorkspace(workspace);
    });
  return Promise.all(workspaces.map(describe));
}

export const describeWorkspace = async (scope: Scope, workspace: WorkspaceRow): Promise<Workspace> =>
  (await describeWorkspaces(scope, [workspace]))[0] as Workspace;

export interface CommitSummary {
  id: string;
  subject: string;
  author: string;
  createdAt: string;
}

async function commitsOf(scope: Scope, workspace: WorkspaceRow): Promise<CommitSummary[]> {
  const [{ head }, tip] = await Promise.all([inspect(scope, workspace), targetTip(scope)]);
  return (await ownCommits(scope, workspace, tip, head)).map(({ id, message, author }) => ({
    id,
    subject: message.split("\n")[0] ?? "",
    author: author.name,
    createdAt: author.date,
  }));
}

export async function workspaceCommits(scope: Scope, reference: string): Promise<CommitSummary[]> {
  const workspace = findWorkspace(scope, reference);
  const { agentName } = workspace;
  return commitsOf(scope, workspace).catch(
    failedInWorkspace(scope, agentName, `list the commits of ${agentName}`, ["workspace", "commits", agentName]),
  );
}
