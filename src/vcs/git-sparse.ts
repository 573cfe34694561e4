import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { changedFiles } from "./git";
import { gitFoldersOf } from "./project";
import { git, type RepoLocation } from "./run";

// git gives a new worktree the sparse patterns of the checkout that it was added from.

const inOwnFolder = (checkout: string, name: string): string => join(gitFoldersOf(checkout)?.own ?? checkout, name);

export const isSparse = (checkout: string): boolean => existsSync(inOwnFolder(checkout, "info/sparse-checkout"));

/** Has a worktree that is not yet checked out get every file. `git sparse-checkout disable` could change the user's config. */
export async function dropSparsePatterns(location: RepoLocation): Promise<void> {
  if (!isSparse(location.cwd)) return;
  rmSync(inOwnFolder(location.cwd, "info/sparse-checkout"));
  const settings = inOwnFolder(location.cwd, "config.worktree");
  await git(location, ["config", "--file", settings, "core.sparseCheckout", "false"]);
}

/** Moves a worktree from the commit `files` back to `head`, so that the difference is left as uncommitted edits. */
export async function uncommit(location: RepoLocation, files: string, head: string): Promise<void> {
  const reset = (): Promise<string> => git(location, ["reset", "--quiet", head]);
  if (!isSparse(location.cwd)) return void (await reset());
  // Outside the patterns git neither writes a file nor misses one, so those edits would vanish.
  const stopSkipping = async (filter: string): Promise<string> => {
    const input = (await changedFiles(location, `--diff-filter=${filter}`, head, files)).join("\0");
    await git(location, ["update-index", "--no-skip-worktree", "-z", "--stdin"], { input });
    return input;
  };
  await git(location, ["checkout-index", "--force", "-z", "--stdin"], { input: await stopSkipping("AMT") });
  await reset();
  await stopSkipping("DMT");
}
