import type { Scope } from "../context/context";
import type { Inspection } from "../vcs/backend";
import { commitTree, listCommits } from "../vcs/git";
import { gitStoreOf, type WorkspaceRow } from "./workspace";

/** A commit of all the workspace's files: its head when nothing is uncommitted, and else one on top of that. */
export async function commitAllFiles(
  scope: Scope,
  workspace: WorkspaceRow,
  seen: Inspection,
  message?: string,
): Promise<string> {
  const { head } = seen;
  if (seen.changed.length === 0) return head;
  const gitStore = gitStoreOf(scope, workspace);
  const tree = await seen.tree();
  const known = await listCommits(gitStore, ["--no-walk", "--ignore-missing", head, workspace.lastPin ?? head]);
  // Files that were saved as they are now are the same commit, and so are not taken for new work.
  const same = known.find((commit) => commit.tree === tree && (commit.id === head || commit.parents[0] === head));
  return (
    same?.id ??
    commitTree(gitStore, { tree, parents: [head], message: message ?? `Uncommitted work of ${workspace.agentName}` })
  );
}
