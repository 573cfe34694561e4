import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readText } from "../base/json";
import { isFile, isFolder, realPath } from "../base/paths";

// Read from the files themselves: every verb asks, and a call to git would cost more than the verb.

const saysBare = (gitFolder: string): boolean =>
  ["config", "config.worktree"].some((name) => /^\s*bare\s*=\s*true\b/im.test(readText(join(gitFolder, name)) ?? ""));

/** A folder such as `project.git`. One that is named `.git` belongs to the folder above it. */
const isBareFolder = (folder: string): boolean =>
  existsSync(join(folder, "HEAD")) &&
  basename(folder) !== ".git" &&
  isFolder(join(folder, "objects")) &&
  saysBare(folder) &&
  !folder.includes("/.jj/");

/** The top of the checkout, or the bare repository, that holds a folder, if any does. */
export function checkoutOf(folder: string): string | undefined {
  for (let current = realPath(folder); ; current = dirname(current)) {
    if (existsSync(join(current, ".git")) || isFolder(join(current, ".jj")) || isBareFolder(current)) return current;
    if (dirname(current) === current) return undefined;
  }
}

export interface GitFolders {
  /** This checkout's own, with its HEAD and index. */
  own: string;
  /** The one that all the repository's checkouts share. */
  common: string;
}

/** The path in one of the files by which a working copy and its repository name each other. */
export const readPointer = (file: string): string | undefined =>
  // Reading a pipe of that name would never end.
  readText(isFile(file) ? file : null)
    ?.replace(/^gitdir: /, "")
    .trim();

export function gitFoldersOf(checkout: string): GitFolders | undefined {
  const dotGit = join(checkout, ".git");
  if (isFolder(dotGit)) return { own: dotGit, common: dotGit };
  if (isBareFolder(checkout)) return { own: checkout, common: checkout };
  const pointer = readPointer(dotGit);
  if (pointer === undefined) return undefined;
  // A relative path counts from where the folder really is.
  const own = resolve(realPath(checkout), pointer);
  return { own, common: resolve(own, readPointer(join(own, "commondir")) ?? ".") };
}

/** The folders in which a repository keeps the HEAD and index of each linked worktree. */
export function worktreeRecords(common: string): string[] {
  const folder = join(common, "worktrees");
  return isFolder(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

/** The main checkout, when a folder is in a linked worktree. */
export function mainCheckoutOf(folder: string): string | undefined {
  const checkout = checkoutOf(folder);
  const common = checkout && gitFoldersOf(checkout)?.common;
  if (!common) return checkout;
  const above = realPath(dirname(common));
  if (basename(common) === ".git") return above;
  if (!isBareFolder(common)) return checkout;
  // The folder that holds a bare repository's worktrees often has a `.git` file that points to it.
  return gitFoldersOf(above)?.own === realPath(common) ? above : realPath(common);
}

/** Whether a folder is a bare repository, or stands for one, and so has no files of the project's. */
export function isBare(repo: string): boolean {
  const folders = gitFoldersOf(repo);
  return folders !== undefined && folders.own === folders.common && saysBare(folders.common);
}

/** The folder with the user's own files of a project. For a bare repository, that is the target's worktree if it has one. */
export function usersCheckout({ repo, target }: { repo: string; target: string | null }): string {
  const common = isBare(repo) && gitFoldersOf(repo)?.common;
  if (!common) return repo;
  const head = target ? `ref: refs/heads/${target}` : readText(join(common, "HEAD"))?.trim();
  const own = worktreeRecords(common).find((folder) => readText(join(folder, "HEAD"))?.trim() === head);
  const dotGit = own && resolve(own, readText(join(own, "gitdir"))?.trim() ?? "");
  return dotGit && basename(dotGit) === ".git" && existsSync(dotGit) ? dirname(dotGit) : repo;
}

/** A jj workspace's repository, and the git store behind that. */
export function jjStoreOf(checkout: string): { repo: string; git: string } | undefined {
  const pointer = join(checkout, ".jj", "repo");
  try {
    const repo = isFolder(pointer) ? pointer : resolve(realPath(dirname(pointer)), readFileSync(pointer, "utf8"));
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
