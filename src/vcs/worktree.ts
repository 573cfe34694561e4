import { rmSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "../store/lock";
import type { Project } from "./backend";
import { copyCryptKeys } from "./git-crypt";
import { dropSparsePatterns } from "./git-sparse";
import { git, hasNoRepository, type Place, tryGit, vcsError } from "./run";

/** Two changes at once to a repository's list of working copies can trip over each other's half-written records. */
export const oneAtATime = <Result>(project: Project, work: () => Promise<Result>): Promise<Result> =>
  withLock(join(project.stateDir, "vcs.lock"), work);

/** With no branch, its HEAD is detached, and it has every file even if the project's checkout is sparse. */
export async function addWorktree(
  project: Project,
  store: Place,
  path: string,
  commit: string,
  branch?: string,
): Promise<void> {
  const head = branch ? ["--no-track", "-b", branch] : ["--detach"];
  await oneAtATime(project, () => git(store, ["worktree", "add", "--quiet", "--no-checkout", ...head, path, commit]));
  const place = { cwd: path, env: project.env };
  copyCryptKeys(project.repo, path);
  if (!branch) await dropSparsePatterns(place);
  // The slow part can run beside others.
  await git(place, ["checkout", "--quiet", "--force", "--no-recurse-submodules"]);
}

export async function removeWorktree(project: Project, store: Place, path: string): Promise<void> {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  // Unlike a prune, this leaves the records of the user's own missing worktrees alone.
  const args = ["worktree", "remove", "--force", "--force", path];
  const outcome = await oneAtATime(project, () => tryGit(store, args));
  if (!outcome.ok && !outcome.stderr.includes("is not a working tree") && !hasNoRepository(store, outcome))
    throw vcsError("git", store, args, outcome);
}

/** Deletes untracked files and repositories, but neither ignored ones nor those named. */
export async function cleanWorktree(place: Place, kept: string[]): Promise<void> {
  const patterns = kept.map((path) => `--exclude=/${path.replace(/[\\*?[ ]/g, "\\$&")}`);
  await git(place, ["clean", "--quiet", "-d", "--force", "--force", ...patterns]);
}
