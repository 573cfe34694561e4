import { filesIn, splitZ } from "../vcs/git";
import { git, type RepoLocation } from "../vcs/run";

/** Why a change should wait for a person, if it deletes most of the project. A broken index can make one that does. */
export async function findMassDeletion(gitStore: RepoLocation, from: string, to: string): Promise<string | undefined> {
  const args = ["diff-tree", "-r", "--find-renames", "--diff-filter=D", "--name-only", "-z", from, to];
  const deleted = splitZ(await git(gitStore, args)).length;
  if (deleted === 0) return undefined;
  const total = (await filesIn(gitStore, from)).length;
  // Replacing a new project's only file is ordinary work.
  const isMost = deleted > total / 2 && (deleted > 1 || (await filesIn(gitStore, to)).length === 0);
  return isMost ? `it would delete ${deleted} of the project's ${total} files` : undefined;
}
