import { copyFileSync, existsSync, mkdtempSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomToken } from "../base/text";
import { isSparse } from "./git-sparse";
import { git, type RepoLocation, tryGit } from "./run";

/** Does the work on a copy of an index, which with `keep` then takes its place. */
export async function withIndexCopy<Result>(
  location: RepoLocation,
  index: string,
  work: (location: RepoLocation) => Promise<Result>,
  keep = false,
): Promise<Result> {
  const copy = `${index}.muster-${randomToken()}`;
  try {
    if (existsSync(index)) {
      const { atime, mtime } = statSync(index);
      copyFileSync(index, copy);
      // git trusts a file's recorded time only when the index is newer than it.
      utimesSync(copy, atime, mtime);
    }
    const result = await work({
      ...location,
      env: location.env,
      overrides: { ...location.overrides, GIT_INDEX_FILE: copy },
    });
    if (keep) renameSync(copy, index);
    return result;
  } finally {
    rmSync(copy, { force: true });
  }
}

/** Does the work with an empty index and an empty work tree of its own. */
export async function withBlankIndex<Result>(
  gitStore: RepoLocation,
  work: (location: RepoLocation) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "mu-index-"));
  try {
    const GIT_DIR = await git(gitStore, ["rev-parse", "--absolute-git-dir"]);
    return await work({
      cwd: folder,
      env: gitStore.env,
      overrides: { GIT_DIR, GIT_WORK_TREE: folder, GIT_INDEX_FILE: join(folder, ".muster-index") },
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** From 2.34 on, git adds no file outside a sparse checkout's patterns without a flag that the versions before reject. */
const needsSparseFlag = async (location: RepoLocation): Promise<boolean> => {
  if (!isSparse(location.cwd)) return false;
  const { stdout, stderr } = await tryGit(location, ["add", "-h"]);
  return /sparse/.test(stdout + stderr);
};

/** The tree of a work tree's files, with the `leftOut` paths as they are in `head`. It changes the place's index. */
export async function writeWorkTree(location: RepoLocation, head: string, leftOut: string[]): Promise<string> {
  const exclusions = leftOut.map((path) => `:(exclude,literal)${path}`);
  const fromStdin = ["--pathspec-from-file=-", "--pathspec-file-nul"];
  const add = ["add", "--all", ...((await needsSparseFlag(location)) ? ["--sparse"] : [])];
  // Naming an ignored path, even to exclude it, is an error that git reports after it has added all else.
  const added = await tryAdd(location, [...add, ...fromStdin], [".", ...exclusions].join("\0"));
  if (!added) await git(location, add);
  if (leftOut.length > 0) await resetPaths(location, head, leftOut);
  return git(location, ["write-tree"]);
}

export async function resetPaths(location: RepoLocation, commit: string, paths: string[]): Promise<void> {
  await git(
    location,
    ["--literal-pathspecs", "reset", "--quiet", commit, "--pathspec-from-file=-", "--pathspec-file-nul"],
    { input: paths.join("\0") },
  );
}

/** A tree in which some paths are as a commit has them, or are absent if it has none such. */
export async function withPathsOf(
  gitStore: RepoLocation,
  tree: string,
  commit: string,
  paths: string[],
): Promise<string> {
  if (paths.length === 0) return tree;
  return withBlankIndex(gitStore, async (location) => {
    await git(location, ["read-tree", tree]);
    await resetPaths(location, commit, paths);
    return git(location, ["write-tree"]);
  });
}

async function tryAdd(location: RepoLocation, args: string[], input: string): Promise<boolean> {
  const { ok, stderr } = await tryGit(location, args, { input });
  return ok || (/paths are ignored/.test(stderr) && !/^(error|fatal):/m.test(stderr));
}
