import type { Scope } from "../context/context";
import { type Commit, changedFiles, commitTree, isAncestor, listCommits, mergeBase, treeOf } from "../vcs/git";
import { applyChange, type Replayed, replay, type Tip, tipAt } from "../vcs/merge";
import type { Place } from "../vcs/run";
import { newCommits } from "./target";
import { storeOf, type WorkspaceRow } from "./workspace";

export interface Work {
  commit: string;
  /** The pin that came before it from the same workspace. */
  prior: string | null;
}

export interface RebaseOptions {
  isSigned?: boolean;
  reusesCommits?: boolean;
  /** The task's title: the message of each commit that pins its uncommitted files, and the subject of a squash. */
  title?: string;
}

/** What the work as a whole is a change from: the pin before it, if it still holds all of that, else its fork point. */
export async function netBase(store: Place, tip: string, { commit, prior }: Work): Promise<string | undefined> {
  const fork = await mergeBase(store, tip, commit);
  if (!fork || !prior || prior === commit || !(await isAncestor(store, fork, prior))) return fork;
  const [before, now] = await Promise.all([changedFiles(store, fork, prior), changedFiles(store, fork, commit)]);
  const holdsPrior = (await isAncestor(store, `${prior}^`, commit)) && before.every((file) => now.includes(file));
  return holdsPrior ? prior : fork;
}

/** One commit for several. The first one's author stays its author, and the others are named in it. */
export async function squash(
  store: Place,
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
  const id = await commitTree(store, {
    tree,
    parents: [onto.id],
    message: parts.join("\n\n"),
    author: commits[0]?.author,
    isSigned,
  });
  return { tip: { id, tree }, commits: [id] };
}

/** Each attempt's uncommitted files are pinned as a commit, and those of an attempt that failed must not land alone. */
async function joinAttempts(store: Place, commits: Commit[], title: string | undefined): Promise<Commit[]> {
  const isPin = ({ message }: Commit): boolean => message.trim() === title;
  const joined: Commit[] = [];
  for (const [index, commit] of commits.entries()) {
    const goesOn = isPin(commit) && commit.parents[0] === commits[index - 1]?.id;
    const earlier = joined.at(-1);
    if (goesOn && earlier && isPin(earlier)) {
      const both = { ...earlier, tree: commit.tree };
      joined.splice(-1, 1, { ...both, id: await commitTree(store, both) });
    } else joined.push(commit);
  }
  return joined;
}

/** The work's new commits on top of `onto`, one by one where they apply that way, and else as one. */
export async function rebaseOnto(
  scope: Scope,
  store: Place,
  work: Work,
  onto: Tip,
  options: RebaseOptions,
): Promise<Replayed> {
  const all = await newCommits(scope, store, onto.id, work.commit);
  const plain = all.filter(({ parents }) => parents.length < 2);
  const commits = await joinAttempts(store, plain, options.title);
  const replayed = await replay(store, commits, onto, options);
  if (!replayed.conflicts && plain.length === all.length) return replayed;

  // A merge may hold the very resolution that its commits lack, and a commit may repeat files that landed uncommitted.
  const hasPriorLanded = work.prior !== null && (await newCommits(scope, store, onto.id, work.prior)).length === 0;
  const base = await netBase(store, onto.id, { commit: work.commit, prior: hasPriorLanded ? work.prior : null });
  const parents = base ? [base] : [];
  const id = await commitTree(store, {
    tree: await treeOf(store, work.commit),
    parents,
    message: "The work as a whole",
  });
  const merged = await applyChange(store, onto.tree, { id, parents });
  if (merged.conflicts) return merged;
  return !replayed.conflicts && replayed.tip.tree === merged.tree
    ? replayed
    : squash(store, commits.length > 0 ? commits : all, merged.tree, onto, options);
}

/** A workspace's commits (`head`) and its uncommitted files (`files`, a commit on `head`) as they would be on `tip`. */
export async function rebaseWork(
  scope: Scope,
  workspace: WorkspaceRow,
  tip: string,
  head: string,
  files: string,
): Promise<{ head: string; files: string } | { conflicts: string[] }> {
  const store = storeOf(scope, workspace);
  const onto = await tipAt(store, tip);
  const committed =
    workspace.backend === "none"
      ? { tip: onto, conflicts: undefined }
      : await rebaseOnto(scope, store, { commit: head, prior: workspace.lastPin }, onto, {});
  if (committed.conflicts) return committed;
  const hasLanded =
    files === head ||
    (workspace.backend !== "none" && (await newCommits(scope, store, tip, files, [head])).length === 0);
  const edits = await replay(
    store,
    hasLanded ? [] : await listCommits(store, ["--max-count=1", files]),
    committed.tip,
    {},
  );
  return edits.conflicts ? edits : { head: committed.tip.id, files: edits.tip.id };
}
