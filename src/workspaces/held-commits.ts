import { rmSync, statSync } from "node:fs";
import { refsOf, type Scope } from "../context/context";
import { lockNamedIn } from "../vcs/failure";
import { git, type RepoLocation, tryGit, vcsError } from "../vcs/run";

// A row names a commit by its id, and a ref of that name keeps the commit from git's garbage collection.

/** `submitted` is work, which is rescued unless it lands. `base` is only what work is measured from. `landed` is on the target in some form. */
export type Hold = [kind: "base" | "submitted" | "landed", commit: string];

/** Only mu writes these refs, and holds the lock of one for milliseconds. */
const LOCK_WAIT_MS = 3000;

export async function holdCommits(scope: Scope, gitStore: RepoLocation, holds: Hold[]): Promise<void> {
  const commands = new Set(holds.map(([kind, id]) => `update ${refsOf(scope, kind, id)} ${id}\n`));
  const args = ["-c", `core.filesRefLockTimeout=${LOCK_WAIT_MS}`, "update-ref", "--stdin"];
  const options = { input: [...commands].join(""), outlivesUs: true };
  const outcome = await tryGit(gitStore, args, options);
  if (outcome.ok) return;
  // Every workspace holds its base by the same ref, so a lock that a killed git has left there would stop them all.
  const lock = lockNamedIn(outcome.stderr);
  const madeAt = lock?.includes(refsOf(scope)) ? statSync(lock, { throwIfNoEntry: false })?.mtimeMs : undefined;
  if (!lock || madeAt === undefined || Date.now() - madeAt < LOCK_WAIT_MS / 2)
    throw vcsError("git", gitStore, args, outcome);
  rmSync(lock, { force: true });
  return holdCommits(scope, gitStore, holds);
}

/** A tool that rewrites the whole history, such as git filter-repo, deletes each commit and moves its ref to the new one. */
export async function followRewrite(scope: Scope, gitStore: RepoLocation, commits: string[]): Promise<string[]> {
  const namesOf = (id: string): string[] => [id, refsOf(scope, "submitted", id), refsOf(scope, "base", id)];
  const input = `${commits.flatMap(namesOf).join("\n")}\n`;
  const answers = (await git(gitStore, ["cat-file", "--batch-check=%(objectname)"], { input })).split("\n");
  return commits.map((id) => answers.splice(0, namesOf(id).length).find((each) => !each.includes(" ")) ?? id);
}
