import type { Inspection } from "../vcs/backend";
import { changesBetween } from "../vcs/changes";
import { changedFiles, commitTree, treeOf } from "../vcs/git";
import { applyDifference } from "../vcs/merge";
import type { RepoLocation } from "../vcs/run";
import { withPathsOf } from "../vcs/scratch-index";
import { isManifest } from "./manifests";

// The checkout or the set-up may leave tracked files changed before the agent has begun. That change is recorded as a
// commit, and is taken out of the workspace's files again wherever they are read.

export const SETUP_CHANGE = "What the checkout and the set-up changed";

/** The same change on another commit, for a workspace that is reset. Null if it does not apply there. */
export async function moveSetupChange(gitStore: RepoLocation, change: string, onto: string): Promise<string | null> {
  const merged = await applyDifference(gitStore, await treeOf(gitStore, onto), `${change}^`, change);
  return merged.conflicts ? null : commitTree(gitStore, { tree: merged.tree, parents: [onto], message: SETUP_CHANGE });
}

/** `tree` without the set-up's change. `base` is what the tree is measured against. */
export async function withoutSetupChange(
  gitStore: RepoLocation,
  tree: string,
  base: string,
  change: string,
): Promise<string> {
  const before = `${change}^`;
  const [bySetup, sinceBase] = await Promise.all([
    changesBetween(gitStore, before, change),
    changesBetween(gitStore, base, tree),
  ]);
  const now = new Map(sinceBase.map((each) => [each.path, each]));
  const untouched: string[] = [];
  const edited: string[] = [];
  for (const { path, oldId, newId, newMode } of bySetup) {
    const current = now.get(path);
    if (current?.oldId !== oldId) continue;
    if (current.newId === newId && current.newMode === newMode) untouched.push(path);
    // Half of a lockfile's changes may not make a sound lockfile, so one that the agent has changed too lands whole.
    else if (!isManifest(path)) edited.push(path);
  }
  const reverted = await withPathsOf(gitStore, tree, base, untouched);
  if (edited.length === 0) return reverted;
  const merged = await applyDifference(gitStore, reverted, change, before);
  const result = merged.conflicts ? merged.marked : merged.tree;
  // Where both changed the same lines, the agent's file stands.
  const separable = edited.filter((path) => !merged.conflicts?.includes(path));
  return result ? withPathsOf(gitStore, reverted, result, separable) : reverted;
}

export async function inspectWithout(gitStore: RepoLocation, seen: Inspection, change: string): Promise<Inspection> {
  if (seen.changed.length === 0) return seen;
  const tree = await withoutSetupChange(gitStore, await seen.tree(), seen.head, change);
  const changed = new Set([...(await changedFiles(gitStore, seen.head, tree)), ...seen.nested]);
  return { ...seen, changed: seen.changed.filter((path) => changed.has(path)), tree: async () => tree };
}
