import { copyFileSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomToken } from "../base/text";
import { isSparse } from "./git-sparse";
import { callsOf, git, type RepoLocation, tryGit, withOverrides } from "./run";

/** For a sandboxed working copy it is in the workstream's folder, so that what a kill leaves goes with that. */
export async function withTempFolder<Result>(
  { sandbox }: Pick<RepoLocation, "sandbox">,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  if (sandbox) mkdirSync(sandbox.folder, { recursive: true, mode: 0o700 });
  const folder = mkdtempSync(join(sandbox?.folder ?? tmpdir(), "mu-scratch-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

/** The index may be a link to any file, so it is copied inside the sandbox, to a folder that no agent can write. */
function withConfinedCopy<Result>(
  location: RepoLocation,
  index: string,
  work: (location: RepoLocation) => Promise<Result>,
): Promise<Result> {
  return withTempFolder(location, async (folder) => {
    const copy = join(folder, "index");
    const sandbox = location.sandbox?.alsoWriting(folder);
    const scratch = withOverrides({ ...location, sandbox }, { GIT_INDEX_FILE: copy });
    if (existsSync(index)) await callsOf("cp").run(scratch, ["-p", index, copy]);
    return work(scratch);
  });
}

/** Does the work on a copy of an index, which with `keep` then takes its place. */
export async function withIndexCopy<Result>(
  location: RepoLocation,
  index: string,
  work: (location: RepoLocation) => Promise<Result>,
  keep = false,
): Promise<Result> {
  if (location.sandbox) return withConfinedCopy(location, index, work);
  const copy = `${index}.muster-${randomToken()}`;
  try {
    if (existsSync(index)) {
      const { atime, mtime } = statSync(index);
      copyFileSync(index, copy);
      // git trusts a file's recorded time only when the index is newer than it.
      utimesSync(copy, atime, mtime);
    }
    const result = await work(withOverrides(location, { GIT_INDEX_FILE: copy }));
    if (keep) renameSync(copy, index);
    return result;
  } finally {
    rmSync(copy, { force: true });
  }
}

/** Does the work with an empty index and an empty work tree of its own. */
export function withBlankIndex<Result>(
  gitStore: RepoLocation,
  work: (location: RepoLocation) => Promise<Result>,
): Promise<Result> {
  return withTempFolder(gitStore, async (folder) => {
    const GIT_DIR = await git(gitStore, ["rev-parse", "--absolute-git-dir"]);
    return work({
      cwd: folder,
      env: gitStore.env,
      overrides: { GIT_DIR, GIT_WORK_TREE: folder, GIT_INDEX_FILE: join(folder, ".muster-index") },
    });
  });
}

/** From 2.34 on, git adds no file outside a sparse checkout's patterns without a flag that the versions before reject. */
const needsSparseFlag = async (location: RepoLocation): Promise<boolean> => {
  if (!isSparse(location.cwd)) return false;
  const { stdout, stderr } = await tryGit(location, ["add", "-h"]);
  return /sparse/.test(stdout + stderr);
};

const FROM_STDIN = ["--pathspec-from-file=-", "--pathspec-file-nul"];

/** The tree of a work tree's files, with the `leftOut` paths as they are in `head`. It changes the index of `location`. */
export async function writeWorkTree(location: RepoLocation, head: string, leftOut: string[]): Promise<string> {
  const exclusions = leftOut.map((path) => `:(exclude,literal)${path}`);
  const add = ["add", "--all", ...((await needsSparseFlag(location)) ? ["--sparse"] : [])];
  // Naming an ignored path, even to exclude it, is an error that git reports after it has added all else.
  const { ok, stderr } = await tryGit(location, [...add, ...FROM_STDIN], { input: [".", ...exclusions].join("\0") });
  const isAdded = ok || (/paths are ignored/.test(stderr) && !/^(error|fatal):/m.test(stderr));
  if (!isAdded) await git(location, add);
  return writeTreeWith(location, head, leftOut);
}

/** The index as a tree, once these paths are as the commit has them. */
async function writeTreeWith(location: RepoLocation, commit: string, paths: string[]): Promise<string> {
  const reset = ["--literal-pathspecs", "reset", "--quiet", commit, ...FROM_STDIN];
  if (paths.length > 0) await git(location, reset, { input: paths.join("\0") });
  return git(location, ["write-tree"]);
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
    return writeTreeWith(location, commit, paths);
  });
}
