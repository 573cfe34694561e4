import { existsSync } from "node:fs";
import type { Inspection } from "./backend";
import { changedFiles, splitZ, treeOf } from "./git";
import { git, type RepoLocation } from "./run";
import { withIndexCopy, writeWorkTree } from "./scratch-index";

// A jj workspace and a plain copy have no `.git`, so git reads them through an index of mu's own beside the folder.

export const indexFileOf = (path: string): string => `${path}.index`;

export const asWorkTree = (gitStore: RepoLocation, path: string): RepoLocation => ({
  ...gitStore,
  cwd: path,
  overrides: { ...gitStore.overrides, GIT_WORK_TREE: path },
});

/** The tree of a folder's files. Those that `head` has count even when they are ignored. */
export async function readFolder(
  gitStore: RepoLocation,
  path: string,
  index: string,
  head: string,
  leftOut: string[],
): Promise<{ tree: string; nested: string[] }> {
  if (!existsSync(path)) return { tree: await treeOf(gitStore, head), nested: [] };
  const read = async (location: RepoLocation): Promise<{ tree: string; nested: string[] }> => {
    await git(location, ["read-tree", "--reset", head]);
    const others = splitZ(await git(location, ["ls-files", "--others", "--exclude-standard", "--exclude=/.jj", "-z"]));
    const nested = others
      .filter((each) => each.endsWith("/"))
      .map((each) => each.slice(0, -1))
      .filter((each) => !leftOut.includes(each));
    return { tree: await writeWorkTree(location, head, [".jj", ...leftOut, ...nested]), nested };
  };
  return withIndexCopy(asWorkTree(gitStore, path), index, read, true);
}

export async function inspectFolder(
  gitStore: RepoLocation,
  path: string,
  head: string,
  leftOut: string[],
): Promise<Inspection> {
  const { tree, nested } = await readFolder(gitStore, path, indexFileOf(path), head, leftOut);
  return {
    head,
    changed: [...(await changedFiles(gitStore, head, tree)), ...nested],
    nested,
    otherTips: [],
    tree: async () => tree,
  };
}
