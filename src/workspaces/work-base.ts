import { changedFiles, commitTree, identityOf, isAncestor, listCommits, mergeBase, treeOf } from "../vcs/git";
import { applyDifference } from "../vcs/merge";
import type { RepoLocation } from "../vcs/run";
import { withPathsOf } from "../vcs/scratch-index";

// Work is the difference from the workspace as it was handed over. Since then the agent may have merged the target, or
// rebased onto it, or thrown out what it was handed. None of that is work, so the base follows it.

export interface Work {
  base: string;
  commit: string;
}

export interface HandOver {
  /** All the workspace's files at that moment. */
  commit: string;
  /** The newest real commit then, where uncommitted files may have lain on top of it. */
  head?: string | null;
}

/** The tree of `start` once it has the target up to `fork`. Where the two collide, the target's file stands. */
async function broughtUpTo(gitStore: RepoLocation, start: string, fork: string): Promise<string> {
  const [origin, forkTree] = await Promise.all([mergeBase(gitStore, start, fork), treeOf(gitStore, fork)]);
  if (!origin) return forkTree;
  const merged = await applyDifference(gitStore, forkTree, origin, start);
  if (!merged.conflicts) return merged.tree;
  return merged.marked ? withPathsOf(gitStore, merged.marked, fork, merged.conflicts) : forkTree;
}

/** What was handed over, as if it had held `taken` too. */
export async function withTaken(gitStore: RepoLocation, handOver: HandOver, taken: string): Promise<HandOver> {
  const start = handOver.commit;
  if (await isAncestor(gitStore, start, taken)) return { commit: taken, head: taken };
  const tree = await broughtUpTo(gitStore, start, taken);
  const message = "The workspace with what it took from the target";
  return { ...handOver, commit: await commitTree(gitStore, { tree, parents: [start, taken], message }) };
}

/** Whether the commit is in the history of `commit`, as itself or as a rebased or amended copy. */
async function isCarriedOn(gitStore: RepoLocation, head: string, fork: string, commit: string): Promise<boolean> {
  if (await isAncestor(gitStore, head, commit)) return true;
  const [[original], since] = await Promise.all([
    listCommits(gitStore, ["--max-count=1", head]),
    listCommits(gitStore, [`${fork}..${commit}`]),
  ]);
  return original !== undefined && since.some((each) => identityOf(each) === identityOf(original));
}

/** The files in which `commit` lacks what `earlier` adds to `fork`. */
async function filesThrownOut(
  gitStore: RepoLocation,
  earlier: string,
  fork: string,
  commit: string,
  head: HandOver["head"],
): Promise<string[]> {
  const restored = await applyDifference(gitStore, await treeOf(gitStore, commit), fork, earlier);
  const tree = restored.conflicts ? restored.marked : restored.tree;
  const differing = tree ? await changedFiles(gitStore, commit, tree) : [];
  const { conflicts = [] } = restored;
  // A collision is the agent's own change to those lines, unless it had gone back to before them.
  const isBuiltOn = conflicts.length === 0 || !head || (await isCarriedOn(gitStore, head, fork, commit));
  return isBuiltOn ? differing.filter((path) => !conflicts.includes(path)) : [...differing, ...conflicts];
}

/** The base of the work in `commit`. `tip` is the target's. The base may be a new commit, which no ref holds yet. */
export async function findBase(
  gitStore: RepoLocation,
  handOver: HandOver,
  commit: string,
  tip: string,
): Promise<string> {
  const start = handOver.commit;
  if (commit === start) return start;
  const fork = await mergeBase(gitStore, tip, commit);
  if (!fork || fork === start) return start;
  const [isInHistory, hadFork] = await Promise.all([
    isAncestor(gitStore, start, commit),
    isAncestor(gitStore, fork, start),
  ]);
  if (isInHistory && hadFork) return start;
  if (!hadFork && (await isAncestor(gitStore, start, fork))) return fork;

  // What was handed over holds more than the target does: an earlier task's work, or a commit that was dropped since.
  const withTree = (tree: string): Promise<string> =>
    commitTree(gitStore, { tree, parents: [start, fork], message: "The workspace without this task's work" });
  const earlier = hadFork ? start : await withTree(await broughtUpTo(gitStore, start, fork));
  const thrownOut = isInHistory ? [] : await filesThrownOut(gitStore, earlier, fork, commit, handOver.head);
  if (thrownOut.length === 0) return earlier;
  const tree = await withPathsOf(gitStore, earlier, fork, thrownOut);
  return tree === (await treeOf(gitStore, fork)) ? fork : withTree(tree);
}
