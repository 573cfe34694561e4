import { refsOf, type Scope } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { type Commit, listCommits, treeOf } from "../vcs/git";
import { applyDifference } from "../vcs/merge";
import { git, type RepoLocation } from "../vcs/run";
import { projectOf } from "./project-of";
import { gitStoreOf, sharesHistory, type WorkspaceRow } from "./workspace";

/** Where the submissions' commits are held. Version 0.1 kept one for each task, under `work`. */
export const submissionRefs = (scope: Scope): string[] => [refsOf(scope, "submitted"), refsOf(scope, "work")];

/** The commit that the target is at, when there is a target. */
export async function targetTip(scope: Scope): Promise<string | undefined> {
  const [project, { target }] = [projectOf(scope), scope.workstream];
  return target === null ? undefined : backendsFor(project)[0].target?.tip(project, target);
}

/** What a workspace's work is measured against. `tip` is the target's. */
export const upstreamOf = (workspace: WorkspaceRow, tip: string | undefined): string =>
  sharesHistory(workspace) && tip ? tip : workspace.base;

/** Whether applying the commits' change to the target would change nothing. They follow each other, oldest first. */
async function addNothing(gitStore: RepoLocation, upstream: string, commits: Commit[]): Promise<boolean> {
  const [from, to, tree] = [commits[0]?.parents[0], commits.at(-1)?.id, await treeOf(gitStore, upstream)];
  if (!from || !to) return false;
  const merged = await applyDifference(gitStore, tree, from, to);
  return !merged.conflicts && merged.tree === tree;
}

/** A workspace's commits up to `head` that it was not handed, and that are not on the target in any form. */
export async function newCommits(
  scope: Scope,
  workspace: WorkspaceRow,
  tip: string | undefined,
  head: string,
  alsoKnown: string[] = [],
): Promise<Commit[]> {
  const upstream = upstreamOf(workspace, tip);
  if (head === upstream || head === workspace.base) return [];
  const gitStore = gitStoreOf(scope, workspace);
  const known = ["--ignore-missing", "--not", workspace.base, `--glob=${refsOf(scope, "landed", "*")}`, ...alsoKnown];
  const commits = await listCommits(gitStore, [`${upstream}..${head}`, ...known]);
  if (commits.length === 0) return [];
  const range = `${upstream}...${head}`;
  const unmatched = await git(gitStore, ["rev-list", "--cherry-pick", "--right-only", range, ...known]);
  // A match of patches ignores white space and later reverts, so it only says which commits to try on the target.
  const count = commits.findIndex(({ id }) => unmatched.includes(id));
  const matched = count < 0 ? commits : commits.slice(0, count);
  return matched.length > 0 && (await addNothing(gitStore, upstream, matched))
    ? commits.slice(matched.length)
    : commits;
}
