import { lstatSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isInside } from "../base/paths";
import { changedFiles, filesIn } from "./git";
import { readStatus } from "./git-status";
import { type RepoLocation, tryGit } from "./run";
import { withIndexCopy } from "./scratch-index";

// A merge that a full disk or a crash cuts short leaves its files in the checkout, where they look like the user's
// edits. Such a file is either empty or already as the merge would write it, so overwriting it loses nothing.

export const overlapping = (edited: string[], files: string[]): string[] =>
  edited.filter((path) => files.some((file) => isInside(file, path) || isInside(path, file)));

interface Edits {
  /** What moving to the commit would overwrite. */
  atRisk: string[];
  /** Files that are already as the commit has them. */
  same: string[];
  /** New files with nothing in them yet. */
  blank: string[];
}

async function stage(location: RepoLocation, paths: string[], ...flags: string[]): Promise<boolean> {
  const args = ["update-index", "--add", "--remove", ...flags, "-z", "--stdin"];
  return (await tryGit(location, args, { input: paths.join("\0") })).ok;
}

const differingOnDisk = (checkout: RepoLocation, commit: string, paths: string[]): Promise<string[]> =>
  withIndexCopy(checkout, join(tmpdir(), "mu-no-index"), async (location) =>
    (await tryGit(location, ["read-tree", commit])).ok && (await stage(location, paths, "--info-only"))
      ? changedFiles(location, "--cached", commit)
      : paths,
  );

/** Sorts a checkout's uncommitted changes to the files that a move to the commit changes. */
export async function findEdits(checkout: RepoLocation, commit: string, files: string[]): Promise<Edits> {
  const edits: Edits = { atRisk: [], same: [], blank: [] };
  const edited = overlapping((await readStatus(checkout)).changed, files);
  if (edited.length === 0) return edits;
  const [onDisk, inIndex, staged, tracked] = [
    new Set(await differingOnDisk(checkout, commit, edited)),
    new Set(await changedFiles(checkout, "--cached", commit)),
    new Set(await changedFiles(checkout, "--cached", "HEAD")),
    new Set(await filesIn(checkout, "HEAD")),
  ];
  const isBlank = (path: string): boolean => {
    const isNew = files.includes(path) && !tracked.has(path) && !staged.has(path);
    const file = isNew ? lstatSync(join(checkout.cwd, path), { throwIfNoEntry: false }) : undefined;
    return file?.isFile() === true && file.size === 0;
  };
  for (const path of edited) {
    const isSame = !onDisk.has(path) && !(staged.has(path) && inIndex.has(path));
    edits[isSame ? "same" : isBlank(path) ? "blank" : "atRisk"].push(path);
  }
  return edits;
}

/** Lets git go on from a merge that was cut short. Gives false if there was none, or the user's edits are in the way too. */
export async function clearLeftovers(checkout: RepoLocation, commit: string, files: string[]): Promise<boolean> {
  const { atRisk, same, blank } = await findEdits(checkout, commit, files);
  if (atRisk.length > 0 || same.length + blank.length === 0) return false;
  for (const path of blank) rmSync(join(checkout.cwd, path));
  return stage(checkout, same);
}
