import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { changedFiles } from "./git";
import { gitFoldersOf } from "./project";
import { git, type Place } from "./run";

// git gives a new worktree the sparse patterns of the checkout that it was added from.

const inOwnFolder = (checkout: string, name: string): string => join(gitFoldersOf(checkout)?.own ?? checkout, name);

export const isSparse = (checkout: string): boolean => existsSync(inOwnFolder(checkout, "info/sparse-checkout"));

/** Has a worktree that is not yet checked out get every file. `git sparse-checkout disable` could change the user's config. */
export async function dropSparsePatterns(place: Place): Promise<void> {
  if (!isSparse(place.cwd)) return;
  rmSync(inOwnFolder(place.cwd, "info/sparse-checkout"));
  await git(place, ["config", "--file", inOwnFolder(place.cwd, "config.worktree"), "core.sparseCheckout", "false"]);
}

/** Moves a worktree from the commit `files` back to `head`, so that the difference is left as uncommitted edits. */
export async function uncommit(place: Place, files: string, head: string): Promise<void> {
  const reset = (): Promise<string> => git(place, ["reset", "--quiet", head]);
  if (!isSparse(place.cwd)) return void (await reset());
  // Outside the patterns git neither writes a file nor misses one, so those edits would vanish.
  const stopSkipping = async (filter: string): Promise<string> => {
    const input = (await changedFiles(place, `--diff-filter=${filter}`, head, files)).join("\0");
    await git(place, ["update-index", "--no-skip-worktree", "-z", "--stdin"], { input });
    return input;
  };
  await git(place, ["checkout-index", "--force", "-z", "--stdin"], { input: await stopSkipping("AMT") });
  await reset();
  await stopSkipping("DMT");
}
