import { gistOfFailure } from "../base/failing-lines";
import { excerpt, listSome, plural } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import type { LandingSubject } from "../journal/events";
import { isLocked } from "../store/lock";
import { closeFinishedGroups } from "../tasks/groups";
import { noteSetback } from "../tasks/notes";
import { moveSubmission } from "../tasks/submission-transitions";
import { gatingSubmissions, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { type TaskRow, taskById } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { changedFiles, isAncestor, listCommits } from "../vcs/git";
import { followRewrite, holdCommits } from "../workspaces/held-commits";
import { type Destination, findDestination, tipOf } from "./destination";
import { dropAbandonedGateRun } from "./gate-runs";
import { hasLanded, type Landing } from "./landing";
import { projectGitStore } from "./work";

/** However they were rewritten on their way, a workspace that holds these commits is not ahead of the target by them. */
export const markLanded = (scope: Scope, commits: string[]): Promise<void> =>
  holdCommits(
    scope,
    projectGitStore(scope),
    commits.map((commit) => ["landed", commit]),
  );

export async function markSubmissionsLanded(scope: Scope, submissions: SubmissionRow[]): Promise<void> {
  const commits = submissions.flatMap(({ commitId, source }) => (source ? [commitId, source] : commitId));
  if (commits.length > 0) await markLanded(scope, await followRewrite(scope, projectGitStore(scope), commits));
}

export function logLanding(
  scope: Scope,
  { name, outcome, commits, files, output }: Landing,
  data: LandingSubject,
): void {
  const summaries = {
    landed: `Landed ${name}: ${plural(commits.length, "commit")}`,
    empty: `${name} had nothing new to land`,
    gate_failed: `${name} failed the gate`,
  };
  const summary =
    outcome === "conflict" || outcome === "blocked" ? `${name}: ${excerpt(output, 200)}` : summaries[outcome];
  logEvent(scope, `work.${outcome}`, summary, { ...data, commits, files: files.slice(0, 100) });
}

/** A run tries a blocked landing again and again, which is worth one entry. */
const wasBlockedBefore = ({ store, workstream }: Scope, { name }: TaskRow): boolean =>
  store.column<string>(
    "SELECT type FROM log WHERE workstream_id = ? AND type LIKE 'work.%' AND data ->> 'task' = ? ORDER BY seq DESC LIMIT 1",
    ...[workstream.id, name],
  )[0] === "work.blocked";

/** Uses one of the task's attempts. */
export function reopenAfterFailure(scope: Scope, task: TaskRow): void {
  moveTask(scope, task, "work failed");
  // A run has more attempts to make, and says so itself when they are used up.
  if (!isLocked(lockPath(scope, "run")))
    logEvent(scope, "task.failed", `${task.name} is open again, because its work did not land`, { task: task.name });
}

export function sendBack(
  scope: Scope,
  to: Destination,
  task: TaskRow,
  submission: SubmissionRow,
  landing: Landing,
): void {
  const isConflict = landing.outcome === "conflict";
  const reason = isConflict
    ? `it conflicts with ${to.name} in ${listSome(landing.files)}`
    : `the gate failed: ${gistOfFailure(landing.output)}`;
  moveSubmission(scope, submission, "fail", { reason, failedOnRedTarget: Number(landing.isTargetRed ?? false) });
  reopenAfterFailure(scope, task);
  const cause = isConflict ? " " : ` The gate failed on it, merged with ${to.name}:\n`;
  const aboutLog = isConflict ? "" : `\nThe whole log: mu task show ${task.name} --gate-log`;
  const aboutTarget = landing.isTargetRed
    ? `\n${to.name} fails the gate too, without this work, so no work can land. Mend that as a part of this task.`
    : "";
  noteSetback(
    scope,
    task,
    `its work did not land.${cause}${landing.output}${aboutLog}${aboutTarget}`,
    isConflict ? "setback" : "gate_failure",
  );
}

export interface Verdict {
  submission: SubmissionRow;
  landing: Landing;
}

function recordVerdict(scope: Scope, to: Destination, { submission, landing }: Verdict): boolean {
  const task = taskById(scope, submission.taskId);
  if (!task || reloadSubmission(scope, submission).state !== "gating") return false;
  const { outcome, commits, output, isTargetRed = false } = landing;
  if (outcome !== "blocked" || !wasBlockedBefore(scope, task))
    logLanding(scope, landing, { task: task.name, number: submission.number });
  if (outcome === "blocked")
    moveSubmission(scope, submission, "wait", { reason: excerpt(output, 300), failedOnRedTarget: Number(isTargetRed) });
  else if (!hasLanded(landing)) sendBack(scope, to, task, submission, landing);
  else {
    const reason = outcome === "empty" ? `${to.name} had it already` : null;
    moveSubmission(scope, submission, "land", { landedCommits: JSON.stringify(commits), reason });
    closeFinishedGroups(scope, task);
  }
  return true;
}

/** Records what came of each submission's turn. Gives those that stand, which are all but the ones withdrawn meanwhile. */
export async function recordVerdicts(scope: Scope, to: Destination, verdicts: Verdict[]): Promise<Verdict[]> {
  const landed = verdicts.filter(({ landing }) => hasLanded(landing)).map(({ submission }) => submission);
  await markSubmissionsLanded(scope, landed);
  return verdicts.filter((verdict) => act(scope, () => recordVerdict(scope, to, verdict)));
}

/** Of the submissions whose move was recorded, finishes those that the target holds. */
async function finishMoves(scope: Scope, moving: SubmissionRow[]): Promise<Verdict[]> {
  const to = await findDestination(scope);
  const tip = await tipOf(to);
  const moves: (Verdict & { from: string; next: string })[] = [];
  for (const submission of moving) {
    const { landedFrom: from, landedTo: next } = submission;
    if (!from || !next || !(await isAncestor(to.gitStore, next, tip))) continue;
    const name = taskById(scope, submission.taskId)?.name ?? "";
    const commits = (await listCommits(to.gitStore, ["--first-parent", `${from}..${next}`])).map(({ id }) => id);
    const files = await changedFiles(to.gitStore, from, next);
    moves.push({ submission, from, next, landing: { name, outcome: "landed", commits, files, output: "" } });
  }
  // A batch moves the target once, from where its first member starts to where its last one ends.
  const first = moves.find(({ from }) => !moves.some(({ next }) => next === from));
  const last = moves.find(({ next }) => !moves.some(({ from }) => from === next));
  if (first && last) await to.target.finishMove?.(to.project, to.name, first.from, last.next);
  return recordVerdicts(scope, to, moves);
}

/** Finishes the landings that were killed or that failed part way, and gives those that had moved the target. The caller holds the landing lock. */
export async function finishAbandoned(scope: Scope): Promise<Landing[]> {
  dropAbandonedGateRun(scope);
  const left = gatingSubmissions(scope).filter(({ workstreamId }) => workstreamId === scope.workstream.id);
  if (left.length === 0) return [];
  const moving = left.filter(({ landedTo }) => landedTo !== null);
  const finished = moving.length > 0 ? await finishMoves(scope, moving) : [];
  scope.store.write(() => {
    for (const submission of left)
      if (reloadSubmission(scope, submission).state === "gating") moveSubmission(scope, submission, "wait");
  });
  return finished.map(({ landing }) => landing);
}
