import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isFolder, realPath } from "../base/paths";

// Read from the files themselves: every verb asks, and a call to git would cost more than the verb.

/** The top of the checkout that holds a folder, if any does. */
export function checkoutOf(folder: string): string | undefined {
  for (let current = realPath(folder); ; current = dirname(current)) {
    if (existsSync(join(current, ".git")) || isFolder(join(current, ".jj"))) return current;
    if (dirname(current) === current) return undefined;
  }
}

export interface GitFolders {
  /** This checkout's own, with its HEAD and index. */
  own: string;
  /** The one that all the repository's checkouts share. */
  common: string;
}

export function gitFoldersOf(checkout: string): GitFolders | undefined {
  const dotGit = join(checkout, ".git");
  if (isFolder(dotGit)) return { own: dotGit, common: dotGit };
  try {
    const own = resolve(
      checkout,
      readFileSync(dotGit, "utf8")
        .replace(/^gitdir: /, "")
        .trim(),
    );
    const pointer = join(own, "commondir");
    return { own, common: existsSync(pointer) ? resolve(own, readFileSync(pointer, "utf8").trim()) : own };
  } catch {
    return undefined;
  }
}

/** The main checkout, when a folder is in a linked worktree. */
export function mainCheckoutOf(folder: string): string | undefined {
  const checkout = checkoutOf(folder);
  const common = checkout && gitFoldersOf(checkout)?.common;
  return common && basename(common) === ".git" ? realPath(dirname(common)) : checkout;
}

/** A jj workspace's repository, and the git store behind that. */
export function jjStoreOf(checkout: string): { repo: string; git: string } | undefined {
  const pointer = join(checkout, ".jj", "repo");
  try {
    const repo = isFolder(pointer) ? pointer : resolve(dirname(pointer), readFileSync(pointer, "utf8"));
    return { repo, git: resolve(repo, "store", readFileSync(join(repo, "store", "git_target"), "utf8")) };
  } catch {
    return undefined;
  }
}

/** The folders, outside a working copy, that a commit in it writes to. */
export function foldersToCommitFrom(folder: string): string[] {
  const checkout = checkoutOf(folder);
  return checkout ? Object.values({ ...gitFoldersOf(checkout), ...jjStoreOf(checkout) }) : [];
}
