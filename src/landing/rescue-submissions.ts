import type { Scope } from "../context/context";
import { type SubmissionRow, submissionsOf } from "../tasks/submissions";
import { submissionOfCommit } from "../tasks/submissions-by-commit";
import { type TaskRow, taskById } from "../tasks/task";
import { backendsFor } from "../vcs/backends";
import { isAncestor, mergeBase } from "../vcs/git";
import { applyDifference, type Tip, tipAt } from "../vcs/merge";
import { git } from "../vcs/run";
import { projectOf } from "../workspaces/project-of";
import { isRescued, type Rescue, rescueCommit } from "../workspaces/rescue";
import { submissionRefs, targetTip } from "../workspaces/target";
import { projectGitStore, workOf } from "./work";

/** Whether the target has the move that landed it, or applying it there would change nothing. */
async function isOnTarget(
  scope: Scope,
  commit: string,
  submission: SubmissionRow | undefined,
  tip: Tip,
): Promise<boolean> {
  const gitStore = projectGitStore(scope);
  // A submission's source has more than landed with it: what was held back.
  const hasLanded = submission?.state === "landed" && submission.base !== null && submission.commitId === commit;
  const move = hasLanded ? submission.landedTo : null;
  if (move && (await isAncestor(gitStore, move, tip.id))) return true;
  const base = submission ? (await workOf(scope, submission)).base : await mergeBase(gitStore, tip.id, commit);
  const merged = base ? await applyDifference(gitStore, tip.tree, base, commit) : undefined;
  return merged !== undefined && !merged.conflicts && merged.tree === tip.tree;
}

async function readTip(scope: Scope): Promise<Tip | undefined> {
  const id = await targetTip(scope);
  return id === undefined ? undefined : tipAt(projectGitStore(scope), id);
}

async function rescueCommits(
  scope: Scope,
  commits: string[],
  reasonFor: (task: string) => string,
  rescues: Rescue[] = [],
): Promise<Rescue[]> {
  const [backend] = backendsFor(projectOf(scope));
  // Where the VCS cannot say that work is on the target, it is rescued.
  const tip = commits.length > 0 ? await readTip(scope).catch(() => undefined) : undefined;
  const failures: unknown[] = [];
  for (const commit of new Set(commits)) {
    if (isRescued(scope, commit)) continue;
    const submission = submissionOfCommit(scope, commit);
    if (tip && (await isOnTarget(scope, commit, submission, tip).catch(() => false))) continue;
    const task = (submission && taskById(scope, submission.taskId)?.name) ?? "a task";
    const owner = { agentName: submission?.agentName ?? "unknown", backend: backend.key };
    const work = submission ? `submission ${submission.number} of ${task}` : task;
    const reason = reasonFor(submission?.source === commit ? `what was held back from ${work}` : work);
    try {
      rescues.push(await rescueCommit(scope, owner, commit, reason));
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return rescues;
}

/** For a task that was deleted, whose work would have no task to be found by. */
export function rescueWorkOf(scope: Scope, task: TaskRow): Promise<Rescue[]> {
  const unlanded = submissionsOf(scope, task).filter(({ state, isCurrent }) => isCurrent && state !== "landed");
  return rescueCommits(
    scope,
    unlanded.map(({ commitId }) => commitId),
    () => `the task ${task.name} was deleted`,
  );
}

/**
 * Rescues all that the workstream's refs hold and the target provably does not. It goes by the refs, which come before the
 * rows. It adds to `rescues` all that it can, and throws afterwards if any failed.
 */
export async function rescueAllWork(scope: Scope, reason: string, rescues: Rescue[]): Promise<void> {
  const list = (...flags: string[]): Promise<string> =>
    git(projectGitStore(scope), ["for-each-ref", ...flags, "--format=%(objectname)", ...submissionRefs(scope)]);
  // One missing commit is enough to fail the sorting.
  const listing = await list("--sort=committerdate").catch(() => list());
  const commits = listing.split("\n").filter(Boolean);
  await rescueCommits(scope, commits, (work) => `${work} had not landed when ${reason}`, rescues);
}
