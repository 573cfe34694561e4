import { MusterError, step } from "../base/errors";
import { type Commit, commitTree, emptyTree, splitZ, treeOf } from "./git";
import { git, type RepoLocation, tryGit, vcsError } from "./run";
import { withBlankIndex } from "./scratch-index";

/** `marked` is the tree with the conflicts marked in its files, where git can make one. */
export type Merged = { tree: string; conflicts?: undefined } | { conflicts: string[]; marked?: string };

/** Merges two commits in memory. Gives undefined on a git before 2.38, which cannot. */
async function mergeInMemory(gitStore: RepoLocation, ours: string, theirs: string): Promise<Merged | undefined> {
  const flags = ["--write-tree", "--name-only", "--no-messages", "--allow-unrelated-histories", "-z"];
  const args = ["merge-tree", ...flags, ours, theirs];
  const outcome = await tryGit(gitStore, args);
  const [tree, ...files] = splitZ(outcome.stdout);
  if (outcome.exitCode === 129) return undefined;
  if (!tree) throw vcsError("git", gitStore, args, outcome);
  return outcome.ok ? { tree } : { conflicts: [...new Set(files)], marked: tree };
}

/** The files in which two commits collide. */
export const collisions = async (gitStore: RepoLocation, a: string, b: string): Promise<string[] | undefined> =>
  (await mergeCommits(gitStore, a, b)).conflicts;

/** What `git merge` would make of two commits. A conflict's markers are labelled with their ids. */
export async function mergeCommits(gitStore: RepoLocation, ours: string, theirs: string): Promise<Merged> {
  const merged = await mergeInMemory(gitStore, ours, theirs);
  if (merged) return merged;
  throw new MusterError("VcsError", "Finding conflicts needs git 2.38 or later", [
    step("see which you have", "git --version"),
  ]);
}

/** The older way, which takes a rename for a deletion, and so may see a conflict where a newer git would not. */
const mergeInIndex = (gitStore: RepoLocation, base: string, ours: string, theirs: string): Promise<Merged> =>
  withBlankIndex(gitStore, async (location) => {
    await git(location, ["read-tree", "-i", "-m", "--aggressive", base, ours, theirs]);
    await tryGit(location, ["merge-index", "-o", "git-merge-one-file", "-a"]);
    const conflicts = splitZ(await git(location, ["ls-files", "--unmerged", "-z"])).map((entry) =>
      entry.slice(entry.indexOf("\t") + 1),
    );
    return conflicts.length > 0
      ? { conflicts: [...new Set(conflicts)] }
      : { tree: await git(location, ["write-tree"]) };
  });

/** Applies the change from `base` to `change` to a tree. `change` must have `base` as its only parent, or have none. */
export async function applyChange(
  gitStore: RepoLocation,
  tree: string,
  change: Pick<Commit, "id" | "parents">,
): Promise<Merged> {
  const ours = await commitTree(gitStore, { tree, parents: change.parents, message: "The tree to apply a change to" });
  const merged = await mergeInMemory(gitStore, ours, change.id);
  return merged ?? mergeInIndex(gitStore, change.parents[0] ?? (await emptyTree(gitStore)), ours, change.id);
}

/** Applies the difference between any two commits to a tree. */
export async function applyDifference(gitStore: RepoLocation, tree: string, from: string, to: string): Promise<Merged> {
  const parents = [from];
  const id = await commitTree(gitStore, { tree: `${to}^{tree}`, parents, message: "A difference as one change" });
  return applyChange(gitStore, tree, { id, parents });
}

export interface Tip {
  id: string;
  tree: string;
}

export type Replayed = { tip: Tip; commits: string[]; conflicts?: undefined } | { conflicts: string[] };

export const tipAt = async (gitStore: RepoLocation, id: string): Promise<Tip> => ({
  id,
  tree: await treeOf(gitStore, id),
});

/** Copies commits onto another, in memory, with their authors and messages. One that adds nothing is dropped. */
export async function replay(
  gitStore: RepoLocation,
  commits: Commit[],
  onto: Tip,
  { isSigned = false, reusesCommits = false },
): Promise<Replayed> {
  let tip = onto;
  const made: string[] = [];
  for (const commit of commits) {
    const isNext = commit.parents[0] === tip.id;
    const merged = isNext ? { tree: commit.tree, conflicts: undefined } : await applyChange(gitStore, tip.tree, commit);
    if (merged.conflicts) return merged;
    const { tree } = merged;
    if (tree === tip.tree) continue;
    const isReused = isNext && reusesCommits && !isSigned;
    const id = isReused ? commit.id : await commitTree(gitStore, { ...commit, tree, parents: [tip.id], isSigned });
    tip = { tree, id };
    made.push(tip.id);
  }
  return { tip, commits: made };
}
