import { lastLines, splitLines } from "../base/text";
import { pollFor } from "../base/time";
import { headRef, resolveCommit } from "./git";
import { git, type RepoLocation, tryGit } from "./run";

// `git merge` moves whatever the checkout is on, and no lock keeps the user from switching just before it starts.

/**
 * Changes a checkout's files from one commit's to another's. It keeps the user's edits and moves no ref.
 * Gives git's words if it refuses.
 */
export async function changeFiles(checkout: RepoLocation, from: string, to: string): Promise<string | undefined> {
  let refusal: string | undefined;
  await pollFor(async () => {
    // read-tree takes a file that has only been touched for an edited one.
    await tryGit(checkout, ["update-index", "-q", "--refresh"]);
    const { ok, stderr } = await tryGit(checkout, ["read-tree", "-m", "-u", from, to], { outlivesUs: true });
    refusal = ok ? undefined : lastLines(stderr, 20);
    return ok || !stderr.includes(".lock");
  }, 5000);
  return refusal;
}

/** The branch, or the detached HEAD, that is at the commit and has the mark in its newest reflog entry. */
async function findMoved(checkout: RepoLocation, commit: string, mark: string): Promise<string | undefined> {
  const refs = splitLines(
    await git(checkout, ["for-each-ref", "--format=%(refname)", "--points-at", commit, "refs/heads"]),
  );
  if (!(await headRef(checkout))) refs.push("HEAD");
  const newestEntry = ["log", "--walk-reflogs", "-1", "--no-show-signature", "--format=%gs"];
  for (const ref of refs) if ((await git(checkout, [...newestEntry, ref, "--"])).startsWith(mark)) return ref;
  return undefined;
}

/**
 * Takes back a fast-forward to `commit` that moved something other than the target, and wrote `mark` in its reflog.
 * Says what is wrong if the files could not follow.
 */
export async function putBack(checkout: RepoLocation, commit: string, mark: string): Promise<string | undefined> {
  const ref = await findMoved(checkout, commit, mark);
  const before = ref && (await resolveCommit(checkout, `${ref}@{1}`));
  if (!ref || !before) return undefined;
  const reason = "mu land: put back, since it is not the target";
  await git(checkout, ["update-ref", "--no-deref", "-m", reason, ref, before, commit], { outlivesUs: true });
  // If the user has switched once more, git has changed the files already.
  if (((await headRef(checkout)) ?? "HEAD") !== ref) return undefined;
  const refusal = await changeFiles(checkout, commit, before);
  return (
    refusal && `${checkout.cwd} left the target during the landing, and has the work as staged changes: ${refusal}`
  );
}
