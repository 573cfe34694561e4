import { existsSync } from "node:fs";
import { join } from "node:path";
import { isInside } from "../base/paths";
import type { Checkout, Inspection, Project } from "./backend";
import { CommandFailure } from "./failure";
import { asWorkTree, listUntracked, repositoriesAmong } from "./foreign-tree";
import { type Commit, changedFiles, commitTree, filesIn, listCommits, treeOf } from "./git";
import { jj, jjGitStore, jjLog, symbol, UNTOUCHED } from "./jj";
import { conflictedFiles, FIRST_SIDE, withoutSide } from "./jj-conflicts";
import { readJjWorkingCopy } from "./jj-working-copy";
import { git, type RepoLocation, withOverrides } from "./run";
import { withIndexCopy, withPathsOf } from "./scratch-index";

/** No such file exists, so to git it is an empty index. */
const noIndexIn = (path: string): string => join(path, ".jj", "muster-index");

/**
 * The commit that a workspace's files grew from. Once another workspace has rewritten it the workspace is stale, and
 * only the operation that it last saw still has that commit.
 */
async function lastSeen(project: Project, path: string): Promise<{ operation: string; working: Commit }> {
  // Without its own, jj would find a repository further up.
  if (!existsSync(join(path, ".jj"))) throw new CommandFailure(`${path} has lost its .jj folder`, []);
  const state = await jj(project, path, [UNTOUCHED, "debug", "working-copy"]);
  const operation = /OperationId\("(\w+)"\)/.exec(state)?.[1];
  const log = [`--at-operation=${operation}`, "log", "--no-graph", "--revisions=@", "--template=commit_id"];
  const [working] = operation
    ? await listCommits(jjGitStore(project), ["--max-count=1", await jj(project, path, log)])
    : [];
  if (!operation || !working) throw new CommandFailure(`jj does not say which commit ${path} is at`, []);
  return { operation, working };
}

/** The tree of a commit with conflicts, as the agent sees it: with the markers in those files. */
const withMarkers = (gitStore: RepoLocation, path: string, commit: string, conflicts: string[]): Promise<string> =>
  withIndexCopy(asWorkTree(gitStore, path), noIndexIn(path), async (location) => {
    await git(location, ["read-tree", `${commit}:${FIRST_SIDE}`]);
    const input = conflicts.map((file) => `${file}\0`).join("");
    await git(location, ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], { input });
    return git(location, ["write-tree"]);
  });

async function inspectFiles(project: Project, { path, base }: Checkout, leftOut: string[]): Promise<Inspection> {
  const gitStore = jjGitStore(project);
  const { operation, working } = await lastSeen(project, path);
  const [parent = base, ...merged] = working.parents;
  const isOurs = (file: string): boolean => leftOut.some((each) => isInside(file, each));
  const folder = withOverrides(asWorkTree(gitStore, path), { GIT_INDEX_FILE: noIndexIn(path) });
  const [listed, stored] = await Promise.all([listUntracked(folder), filesIn(gitStore, working.id)]);
  const theirs = listed.filter((each) => !isOurs(each.replace(/\/$/, "")));
  const nested = repositoriesAmong(theirs);
  const files = theirs.filter((each) => !each.endsWith("/"));
  const tracked = stored.map(withoutSide);

  const { commit, patterns } = await readJjWorkingCopy(project, path, operation, [...new Set([...files, ...tracked])]);
  const [conflicts, parentsConflicts] = await Promise.all([
    conflictedFiles(gitStore, commit),
    conflictedFiles(gitStore, parent),
  ]);
  const whole = await (conflicts.length > 0
    ? withMarkers(gitStore, path, commit, conflicts)
    : treeOf(gitStore, commit));
  // The agent's own jj commands track what the set-up made, unless that is ignored.
  const tree = tracked.some(isOurs) ? await withPathsOf(gitStore, whole, parent, leftOut) : whole;
  const inTree = new Set(await filesIn(gitStore, tree));
  const isWatched = (file: string): boolean => patterns.some((each) => each === "." || isInside(file, each));
  const untracked = files.filter((file) => !inTree.has(file) || !isWatched(file));

  const changed = await changedFiles(gitStore, parentsConflicts.length > 0 ? `${parent}:${FIRST_SIDE}` : parent, tree);
  const seen = {
    head: parent,
    changed: [...changed, ...nested],
    nested,
    untracked,
    otherTips: [],
    tree: async () => tree,
  };
  if (conflicts.length > 0) return { ...seen, conflicts, midwayFrom: parent, otherTips: merged };
  const resolves = parentsConflicts.length > 0;
  const isDescribed = working.message.trim() !== "" && changed.length > 0;
  if (merged.length === 0 && !resolves && !isDescribed) return seen;
  // Such a change is a commit to the agent, though it is still the one being edited.
  const dated = withOverrides(gitStore, { GIT_COMMITTER_DATE: working.author.date });
  const message = working.message.trim() || (merged.length > 0 ? "Merge" : "Resolve conflicts");
  return { ...seen, head: await commitTree(dated, { ...working, tree, message }), changed: nested };
}

/** Asks jj what a workspace holds, and changes neither the workspace nor the operation log. */
export async function inspectJj(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  if (existsSync(checkout.path)) {
    // A jj command of the agent's may have been half way through writing the working copy's state.
    return inspectFiles(project, checkout, leftOut).catch(() => inspectFiles(project, checkout, leftOut));
  }
  const [head = checkout.base] = await jjLog(project, `${symbol(checkout.branch)}@`, "commit_id");
  return { head, changed: [], nested: [], otherTips: [], tree: () => treeOf(jjGitStore(project), head) };
}
