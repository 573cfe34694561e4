import type { Scope } from "../context/context";
import { type Commit, changedFiles, commitTree, identityOf, isAncestor, listCommits, splitZ } from "../vcs/git";
import { applyDifference, type Replayed, replay, type Tip, tipAt } from "../vcs/merge";
import { git, type RepoLocation } from "../vcs/run";
import { findWork } from "./find-work";
import { handOverOfUnlanded } from "./hand-over";
import type { Work } from "./work-base";
import { gitStoreOf, sharesHistory, type WorkspaceRow } from "./workspace";

export interface RebaseOptions {
  isSigned?: boolean;
  reusesCommits?: boolean;
  /** The task's title: the message of each commit that holds its uncommitted files, and the subject of a squash. */
  title?: string;
}

/** One commit for several. The first one's author stays its author, and the others are named in it. */
export async function squash(
  gitStore: RepoLocation,
  commits: Commit[],
  tree: string,
  onto: Tip,
  { title, isSigned }: RebaseOptions,
): Promise<Replayed> {
  if (tree === onto.tree) return { tip: onto, commits: [] };
  const messages = commits.map(({ message }) => message.trim());
  const [, ...others] = new Set(commits.map(({ author }) => `${author.name} <${author.email}>`));
  const parts = [
    ...(title && messages.length > 1 ? [title] : []),
    ...messages,
    others.map((each) => `Co-authored-by: ${each}`).join("\n"),
  ];
  const id = await commitTree(gitStore, {
    tree,
    parents: [onto.id],
    message: parts.join("\n\n"),
    author: commits[0]?.author,
    isSigned,
  });
  return { tip: { id, tree }, commits: [id] };
}

/** Each attempt's uncommitted files are saved as a commit, and those of an attempt that failed must not land alone. */
async function joinAttempts(gitStore: RepoLocation, commits: Commit[], title: string | undefined): Promise<Commit[]> {
  const isPin = ({ message }: Commit): boolean => message.trim() === title;
  const joined: Commit[] = [];
  for (const [index, commit] of commits.entries()) {
    const goesOn = isPin(commit) && commit.parents[0] === commits[index - 1]?.id;
    const earlier = joined.at(-1);
    if (goesOn && earlier && isPin(earlier)) {
      const both = { ...earlier, tree: commit.tree };
      joined.splice(-1, 1, { ...both, id: await commitTree(gitStore, both) });
    } else joined.push(commit);
  }
  return joined;
}

/** The files that any of a range's commits changes. */
export const touchedFiles = async (gitStore: RepoLocation, from: string, to: string): Promise<string[]> =>
  splitZ(await git(gitStore, ["log", "--format=", "--name-only", "--no-renames", "-z", `${from}..${to}`, "--"]));

/** Whether each commit simply follows the one before it from the base, so that together they are the work and no more. */
async function isStraight(gitStore: RepoLocation, base: string, commits: Commit[]): Promise<boolean> {
  const first = commits[0]?.parents[0];
  return (
    first !== undefined && commits.every(({ parents }) => parents.length === 1) && isAncestor(gitStore, base, first)
  );
}

/** The agent's own commits: no merges, and no rebased copies of what it was handed. */
async function ownCommits(gitStore: RepoLocation, base: string, onto: Tip, commits: Commit[]): Promise<Commit[]> {
  const handed = new Set((await listCommits(gitStore, [`${onto.id}..${base}`])).map(identityOf));
  return commits.filter((commit) => commit.parents.length < 2 && !handed.has(identityOf(commit)));
}

/** The work on top of `onto`: its commits one by one where those make exactly its change, and else one for them all. */
export async function rebaseOnto(
  gitStore: RepoLocation,
  { base, commit }: Work,
  onto: Tip,
  options: RebaseOptions,
): Promise<Replayed> {
  const all = base === commit ? [] : await listCommits(gitStore, [commit, `^${base}`, `^${onto.id}`]);
  if (all.length === 0) return { tip: onto, commits: [] };
  const straight = await isStraight(gitStore, base, all);
  const own = straight ? all : await ownCommits(gitStore, base, onto, all);
  const commits = await joinAttempts(gitStore, own, options.title);
  const replayed = await replay(gitStore, commits, onto, options);
  if (straight && !replayed.conflicts) return replayed;

  // A merge may hold the very resolution that its commits lack, and a commit may have swept up another task's files.
  const merged = await applyDifference(gitStore, onto.tree, base, commit);
  if (merged.conflicts) return { conflicts: merged.conflicts };
  if (!replayed.conflicts && replayed.tip.tree === merged.tree) {
    const changed = new Set(await changedFiles(gitStore, onto.id, merged.tree));
    if ((await touchedFiles(gitStore, onto.id, replayed.tip.id)).every((path) => changed.has(path))) return replayed;
  }
  return squash(gitStore, commits.length > 0 ? commits : all, merged.tree, onto, options);
}

/** A workspace's commits (`head`) and its uncommitted files (`files`, a commit on `head`) as they would be on `tip`. */
export async function rebaseWork(
  scope: Scope,
  workspace: WorkspaceRow,
  tip: string,
  head: string,
  files: string,
): Promise<{ head: string; files: string } | { conflicts: string[] }> {
  const gitStore = gitStoreOf(scope, workspace);
  const [onto, handOver] = [await tipAt(gitStore, tip), handOverOfUnlanded(scope, workspace)];
  const rebase = async (commit: string): Promise<Replayed> => {
    if (!sharesHistory(workspace)) return rebaseOnto(gitStore, { base: workspace.base, commit }, onto, {});
    return rebaseOnto(gitStore, await findWork(scope, workspace, handOver, commit, tip), onto, {});
  };
  const committed = await rebase(head);
  if (committed.conflicts) return committed;
  const whole = files === head ? committed : await rebase(files);
  if (whole.conflicts) return whole;
  const parent = committed.tip.id;
  if (whole.tip.tree === committed.tip.tree) return { head: parent, files: parent };
  const edits = await commitTree(gitStore, { tree: whole.tip.tree, parents: [parent], message: "Uncommitted work" });
  return { head: parent, files: edits };
}
