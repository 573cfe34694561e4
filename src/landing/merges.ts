import type { Merge } from "../tasks/merges";
import { SCAFFOLD_EMAIL } from "../vcs/backend";
import { changedFiles, commitTree, isAncestor, listCommits, splitZ } from "../vcs/git";
import { mergeCommits, type Replayed, type Tip } from "../vcs/merge";
import { git, type RepoLocation } from "../vcs/run";
import type { Work } from "../workspaces/work-base";

// mu makes the merge itself, and commits it with its conflicts marked. The agent starts on that commit and only edits
// files, which is the same in git and jj. Its work is then just the resolution, and the marked commit never lands.

/** mu's own markers are labelled with a commit's id, which tells them from any that a project has in its files. */
const MARKER = "^(<{7,}|>{7,}) [0-9a-f]{40}";

async function markedTree(gitStore: RepoLocation, ours: string, theirs: string): Promise<string> {
  const merged = await mergeCommits(gitStore, ours, theirs);
  return merged.conflicts ? (merged.marked ?? `${ours}^{tree}`) : merged.tree;
}

/** Whether the work's history has the merge in it, and under the work nothing else that the target lacks. */
async function holdsMerge(gitStore: RepoLocation, { commitId }: Merge, work: Work, tip: string): Promise<boolean> {
  if (!(await isAncestor(gitStore, commitId, work.commit))) return false;
  return (await listCommits(gitStore, ["--no-merges", work.base, `^${tip}`, `^${commitId}`])).length === 0;
}

/** The marked merge as the base, with what an earlier attempt made of it on top. */
export async function startMerge(gitStore: RepoLocation, merge: Merge, tip: string, earlier?: Work): Promise<Work> {
  const tree = await markedTree(gitStore, tip, merge.commitId);
  const message = `${merge.message}, with its conflicts marked`;
  const author = { name: "Muster", email: SCAFFOLD_EMAIL, date: new Date().toISOString() };
  const base = await commitTree(gitStore, { tree, parents: [tip, merge.commitId], message, author });
  if (!earlier || !(await holdsMerge(gitStore, merge, earlier, tip))) return { base, commit: base };
  const resolved = await markedTree(gitStore, tip, earlier.commit);
  return { base, commit: await commitTree(gitStore, { tree: resolved, parents: [base], message: merge.message }) };
}

async function filesWithMarkers(gitStore: RepoLocation, parents: string[], tree: string): Promise<string[]> {
  const flags = ["-r", "--name-only", "--diff-filter=d", "-z", `-G${MARKER}`];
  const [first = [], second = []] = await Promise.all(
    parents.map(async (parent) => splitZ(await git(gitStore, ["diff-tree", ...flags, parent, tree]))),
  );
  return first.filter((path) => second.includes(path));
}

/** The one merge commit that a resolution comes to on `onto`. */
export async function finishMerge(
  gitStore: RepoLocation,
  merge: Merge,
  work: Work,
  onto: Tip,
  isSigned: boolean,
): Promise<Replayed> {
  const { commitId, message } = merge;
  if (await isAncestor(gitStore, commitId, onto.id)) return { tip: onto, commits: [] };
  // An agent that has rebased has thrown the other side away. To call that a merge would revert all of that side.
  if (!(await holdsMerge(gitStore, merge, work, onto.id)))
    return { conflicts: await changedFiles(gitStore, `${onto.id}...${commitId}`) };
  const merged = await mergeCommits(gitStore, onto.id, work.commit);
  if (merged.conflicts) return merged;
  const [{ tree }, parents] = [merged, [onto.id, commitId]];
  const marked = await filesWithMarkers(gitStore, parents, tree);
  if (marked.length > 0) return { conflicts: marked };
  const id = await commitTree(gitStore, { tree, parents, message, isSigned });
  return { tip: { id, tree }, commits: [id] };
}
