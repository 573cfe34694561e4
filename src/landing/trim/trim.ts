import { dirname } from "node:path";
import { isInside } from "../../base/paths";
import type { Scope } from "../../context/context";
import type { Inspection } from "../../vcs/backend";
import { type Change, changesBetween, changesOfEach, isAdded, isPointer, pathsIn } from "../../vcs/changes";
import { type Commit, commitTree, listCommits } from "../../vcs/git";
import type { RepoLocation } from "../../vcs/run";
import { withPathsOf } from "../../vcs/scratch-index";
import { findInstalledBeside } from "../../workspaces/installed";
import { withoutSetupChange } from "../../workspaces/setup-change";
import type { Work } from "../../workspaces/work-base";
import { carriedIn, gitStoreOf, type WorkspaceRow } from "../../workspaces/workspace";
import { byFolder, hasKeyName } from "./leftovers";
import { findConversions } from "./line-endings";
import { findBadPointers, type InnerRepository } from "./pointers";
import { readChangedFiles } from "./read-files";

// A workspace's commits may hold more than the agent meant to hand in. What lands is a copy of each without that.

export interface Trimmed {
  work: Work;
  /** Empty when nothing is left of it. */
  changes: Change[];
  /** The commit that `work.commit` is a copy of, if it is one. */
  source: string | null;
  /** The uncommitted files that land, and those that do not. */
  leftovers: string[];
  heldBack: string[];
  /** What mu or the set-up had put there, and the agent committed. */
  carried: string[];
  /** New files that look like keys by their names, and land since they were committed. */
  committedKeys: string[];
  badPointers: InnerRepository[];
}

/** Those of the touched paths that mu or the set-up put there, unless the target has come to track them. */
async function findCarried(scope: Scope, workspace: WorkspaceRow, touched: string[], tip: string): Promise<string[]> {
  const gitStore = gitStoreOf(scope, workspace);
  const installed = await findInstalledBeside(scope.workstream, touched, gitStore, tip);
  const carried = carriedIn(workspace).filter((root) => touched.some((path) => isInside(path, root)));
  const tracked = await pathsIn(gitStore, tip, carried);
  return [...new Set([...installed, ...carried.filter((root) => !tracked.includes(root))])];
}

/** `held` as few paths, with no folder among them that holds anything else. */
async function nameByFolder(
  gitStore: RepoLocation,
  base: string,
  held: string[],
  changes: Change[],
): Promise<string[]> {
  const heldPaths = new Set(held);
  const folders = new Set<string>();
  for (const path of held) for (let each = dirname(path); each !== "."; each = dirname(each)) folders.add(each);
  const others = changes.map(({ path }) => path).filter((path) => !heldPaths.has(path));
  return byFolder(held, [...others, ...(await pathsIn(gitStore, base, [...folders]))]);
}

/** Copies the commits with other trees. Each keeps its author and message, and one that needs no change is kept itself. */
async function copyCommits(
  gitStore: RepoLocation,
  commits: Commit[],
  treeFor: (commit: Commit) => Promise<string>,
): Promise<string> {
  const copies = new Map<string, string>();
  let last = "";
  for (const commit of commits) {
    const [tree, parents] = [await treeFor(commit), commit.parents.map((id) => copies.get(id) ?? id)];
    const isSame = tree === commit.tree && parents.join() === commit.parents.join();
    last = isSame ? commit.id : await commitTree(gitStore, { ...commit, tree, parents });
    copies.set(commit.id, last);
  }
  return last;
}

/** Takes out of a workspace's work all that is not to land. `tip` is the target's. */
export async function trimWork(
  scope: Scope,
  workspace: WorkspaceRow,
  seen: Inspection,
  { base, commit }: Work,
  tip: string,
): Promise<Trimmed> {
  const [gitStore, { setupChange }] = [gitStoreOf(scope, workspace), workspace];
  const [changes, commits] = await Promise.all([
    changesBetween(gitStore, base, commit),
    base === commit ? [] : listCommits(gitStore, [commit, `^${base}`, `^${tip}`]),
  ]);
  // Unless it is the workspace's head, the last commit is mu's own, of the uncommitted files.
  const agents = commits.map(({ id }) => id).filter((id) => id !== commit || id === seen.head);
  const changesByCommit = await changesOfEach(gitStore, agents);
  const pathsByCommit = changesByCommit.map((list) => list.map(({ path }) => path));
  const committed = new Set(pathsByCommit.flat());
  const touched = [...new Set([...committed, ...changes.map(({ path }) => path)])];

  const carried = await findCarried(scope, workspace, touched, tip);
  const dirty = new Set(commit === seen.head ? [] : seen.changed);
  const uncarried = changes.filter(({ path }) => !carried.some((root) => isInside(path, root)));
  const neverCommitted = uncarried.filter((each) => dirty.has(each.path) && isAdded(each) && !committed.has(each.path));
  const onDisk = await readChangedFiles(
    scope,
    workspace,
    changes,
    neverCommitted.map(({ path }) => path),
  );

  const { accidental, meant } = findConversions(onDisk.asCommitted, changes, pathsByCommit);
  const own = uncarried.filter(({ path }) => !accidental.has(path));
  const badPointers = await findBadPointers(scope, workspace, commit, own);
  const uncommitted = own.filter(({ path }) => dirty.has(path));
  const held = new Set(onDisk.held);
  const heldBack = await nameByFolder(gitStore, base, [...held], changes);

  const leftOut = [...carried, ...accidental, ...heldBack, ...badPointers.map(({ path }) => path)];
  // An agent that has mended a bad pointer still has it in its earlier commits.
  const passingPointers = changesByCommit
    .flat()
    .filter((change) => isPointer(change) && !own.some((last) => isPointer(last) && last.newId === change.newId))
    .map(({ path }) => path);
  const treeFor = async ({ id, tree }: Commit): Promise<string> => {
    const without = await withPathsOf(gitStore, tree, base, id === commit ? leftOut : [...leftOut, ...passingPointers]);
    if (!setupChange) return without;
    return withPathsOf(gitStore, await withoutSetupChange(gitStore, without, base, setupChange), tree, meant);
  };
  const mayDiffer = commits.length > 0 && (leftOut.length + passingPointers.length > 0 || setupChange !== null);
  const trimmed = mayDiffer ? await copyCommits(gitStore, commits, treeFor) : commit;
  return {
    work: { base, commit: trimmed },
    changes: trimmed === commit ? changes : await changesBetween(gitStore, base, trimmed),
    source: trimmed === commit ? null : commit,
    leftovers: uncommitted.map(({ path }) => path).filter((path) => !held.has(path)),
    heldBack,
    carried,
    committedKeys: own.flatMap((each) =>
      isAdded(each) && committed.has(each.path) && hasKeyName(each.path) ? each.path : [],
    ),
    badPointers,
  };
}
