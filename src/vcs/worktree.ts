import { rmSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "../store/lock";
import type { Project } from "./backend";
import { copyCryptKeys } from "./git-crypt";
import { dropSparsePatterns } from "./git-sparse";
import { git, hasNoRepository, type RepoLocation, tryGit, vcsError } from "./run";

/** Two changes at once to a repository's list of working copies can trip over each other's half-written records. */
export const withVcsLock = <Result>(project: Project, work: () => Promise<Result>): Promise<Result> =>
  withLock(join(project.stateDir, "vcs.lock"), work);

/** With no branch, its HEAD is detached, and it has every file even if the project's checkout is sparse. */
export async function addWorktree(
  project: Project,
  gitStore: RepoLocation,
  path: string,
  commit: string,
  branch?: string,
): Promise<void> {
  const head = branch ? ["--no-track", "-b", branch] : ["--detach"];
  await withVcsLock(project, () =>
    git(gitStore, ["worktree", "add", "--quiet", "--no-checkout", ...head, path, commit]),
  );
  const location = { cwd: path, env: project.env };
  copyCryptKeys(project.repo, path);
  if (!branch) await dropSparsePatterns(location);
  // The slow part can run beside others.
  await git(location, ["checkout", "--quiet", "--force", "--no-recurse-submodules"]);
}

export async function removeWorktree(project: Project, gitStore: RepoLocation, path: string): Promise<void> {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  // Unlike a prune, this leaves the records of the user's own missing worktrees alone.
  const args = ["worktree", "remove", "--force", "--force", path];
  const outcome = await withVcsLock(project, () => tryGit(gitStore, args));
  if (!outcome.ok && !outcome.stderr.includes("is not a working tree") && !hasNoRepository(gitStore, outcome))
    throw vcsError("git", gitStore, args, outcome);
}

/** Deletes untracked files and repositories, but neither ignored ones nor those named. */
export async function cleanWorktree(location: RepoLocation, kept: string[]): Promise<void> {
  const patterns = kept.map((path) => `--exclude=/${path.replace(/[\\*?[ ]/g, "\\$&")}`);
  await git(location, ["clean", "--quiet", "-d", "--force", "--force", ...patterns]);
}
