import { changedFiles, splitZ } from "./git";
import { git, type RepoLocation } from "./run";

// jj stores a commit that has conflicts with a whole tree for each side and each base, in folders at its top.

const CONFLICT_FOLDER = /^\.jjconflict-(side|base)-\d+(\/|$)/;
export const FIRST_SIDE = ".jjconflict-side-0";

/** A path in such a commit as the working copy has it. */
export const withoutSide = (path: string): string => path.replace(CONFLICT_FOLDER, "");

/** The files whose conflicts are unresolved. All others are the same on every side. */
export async function conflictedFiles(gitStore: RepoLocation, commit: string): Promise<string[]> {
  const top = splitZ(await git(gitStore, ["ls-tree", "--name-only", "--full-tree", "-z", commit]));
  if (!top.includes(FIRST_SIDE)) return [];
  const others = top.filter((name) => CONFLICT_FOLDER.test(name) && name !== FIRST_SIDE);
  const differences = await Promise.all(
    others.map((name) => changedFiles(gitStore, `${commit}:${FIRST_SIDE}`, `${commit}:${name}`)),
  );
  return [...new Set(differences.flat())].sort();
}

/** Whether a commit after `base` has a conflict, even one that a later commit resolves. */
export async function hasHadConflicts(gitStore: RepoLocation, base: string, commit: string): Promise<boolean> {
  const args = ["rev-list", "--max-count=1", "--full-history", `${base}..${commit}`, "--", `:/${FIRST_SIDE}`];
  return (await git(gitStore, args)) !== "";
}
