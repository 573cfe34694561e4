import { renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isFile, isLink, realPath } from "../base/paths";
import type { Backend, Checkout, Project } from "./backend";
import { copyPath } from "./copy-backend";
import { indexFileOf } from "./foreign-tree";
import { setRef } from "./git";
import { gitFoldersOf, readPointer, worktreeRecords } from "./project";
import { tryGit } from "./run";
import { withVcsLock } from "./worktree";

// For a working copy that could not be read. Nothing is known of what it holds, so nothing that it leads to is deleted.

const isPlainFile = (path: string): boolean => isFile(path) && !isLink(path);

/** A link to the repository would lead to the next working copy of the same name. */
function cutLinks(folder: string): void {
  if (isPlainFile(join(folder, ".git"))) renameSync(join(folder, ".git"), join(folder, ".git.old"));
  if (isPlainFile(join(folder, ".jj", "repo"))) renameSync(join(folder, ".jj"), join(folder, ".jj.old"));
}

/** git's record of a worktree. It is found from the repository's side, since the worktree may have lost its `.git`. */
function recordOf(repo: string, path: string): string | undefined {
  const common = gitFoldersOf(repo)?.common;
  const leadsToPath = (record: string): boolean => {
    const link = readPointer(join(record, "gitdir"));
    return link !== undefined && realPath(dirname(resolve(record, link))) === realPath(path);
  };
  return common && worktreeRecords(common).find(leadsToPath);
}

export const disownWorktree: NonNullable<Backend["disown"]> = async (project, checkout, folder, ref) => {
  const gitStore = { cwd: project.repo, env: project.env };
  const record = recordOf(project.repo, checkout.path);
  const branch = `refs/heads/${checkout.branch}`;
  const tip = await tryGit(gitStore, ["rev-parse", "--quiet", "--verify", branch]);
  if (record) {
    // Commits on a detached HEAD have no other ref.
    const head = await tryGit(gitStore, ["rev-parse", "--verify", "HEAD^{commit}"], { env: { GIT_DIR: record } });
    if (head.ok && head.stdout !== checkout.base) await setRef(gitStore, ref, head.stdout);
    // It has the index, any half-done rebase, and the submodules' history.
    copyPath(record, join(folder, ".git-worktree.old"));
    rmSync(record, { recursive: true, force: true });
  }
  if (tip.stdout !== checkout.base) return tip.ok;
  await tryGit(gitStore, ["update-ref", "-d", branch, checkout.base]);
  return false;
};

/**
 * Has the repository forget a working copy whose files were moved to `folder`. Its commits stay: in git on its branch and
 * under `ref`, and in jj in the log. Gives whether a branch stays.
 */
export function disown(
  backend: Backend,
  project: Project,
  checkout: Checkout,
  folder: string,
  ref: string,
): Promise<boolean> {
  rmSync(indexFileOf(checkout.path), { force: true });
  cutLinks(folder);
  return withVcsLock(project, async () => (await backend.disown?.(project, checkout, folder, ref)) ?? false);
}
