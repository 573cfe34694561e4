import { existsSync } from "node:fs";
import type { Inspection } from "./backend";
import { changedFiles, splitZ, treeOf } from "./git";
import { git, type Place } from "./run";
import { withIndexCopy, writeWorkTree } from "./scratch-index";

// A jj workspace and a plain copy have no `.git`, so git reads them through an index of mu's own beside the folder.

export const indexOf = (path: string): string => `${path}.index`;

export const asWorkTree = (store: Place, path: string): Place => ({
  ...store,
  cwd: path,
  overrides: { ...store.overrides, GIT_WORK_TREE: path },
});

/** The tree of a folder's files. Those that `head` has count even when they are ignored. */
export async function readFolder(
  store: Place,
  path: string,
  index: string,
  head: string,
  leftOut: string[],
): Promise<{ tree: string; nested: string[] }> {
  if (!existsSync(path)) return { tree: await treeOf(store, head), nested: [] };
  const read = async (place: Place): Promise<{ tree: string; nested: string[] }> => {
    await git(place, ["read-tree", "--reset", head]);
    const others = splitZ(await git(place, ["ls-files", "--others", "--exclude-standard", "--exclude=/.jj", "-z"]));
    const nested = others
      .filter((each) => each.endsWith("/"))
      .map((each) => each.slice(0, -1))
      .filter((each) => !leftOut.includes(each));
    return { tree: await writeWorkTree(place, head, [".jj", ...leftOut, ...nested]), nested };
  };
  return withIndexCopy(asWorkTree(store, path), index, read, true);
}

export async function inspectFolder(store: Place, path: string, head: string, leftOut: string[]): Promise<Inspection> {
  const { tree, nested } = await readFolder(store, path, indexOf(path), head, leftOut);
  return {
    head,
    changed: [...(await changedFiles(store, head, tree)), ...nested],
    nested,
    otherTips: [],
    tree: async () => tree,
  };
}
