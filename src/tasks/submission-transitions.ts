import { MusterError, step } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { type Context, scopeById } from "../context/context";
import { logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import { holdOn, pathsOf, protectedBy, reviewSettingsOf } from "./review-holds";
import { endReview, openReviewOf, reviewsOf } from "./reviews";
import {
  IS_ON_ITS_WAY,
  isOnItsWay,
  landingOf,
  ON_ITS_WAY,
  reloadSubmission,
  type SubmissionRow,
  type SubmissionState,
  submissionsOf,
} from "./submissions";
import { type TaskRow, taskById } from "./task";

// The only code that writes a submission, or the columns of a task that follow from its submissions.

/** A submission starts as a `draft`, or is `queued` by a close. One that lacks an approval goes on to `in_review` at once. */
export const SUBMISSION_TRANSITIONS = {
  "await approval": { from: ["queued"], to: "in_review" },
  "pass review": { from: ["in_review"], to: "queued" },
  "start landing": { from: ["queued"], to: "gating" },
  wait: { from: ["gating"], to: "queued" },
  land: { from: ["queued", "gating"], to: "landed" },
  fail: { from: ON_ITS_WAY, to: "failed" },
  "send back": { from: ON_ITS_WAY, to: "failed" },
  withdraw: { from: ["draft", ...ON_ITS_WAY, "failed"], to: "withdrawn" },
  "queue again": { from: ["failed", "withdrawn"], to: "queued" },
  "land by hand": { from: ["draft", ...ON_ITS_WAY, "failed", "withdrawn"], to: "landed" },
} satisfies Record<string, { from: SubmissionState[]; to: SubmissionState }>;

export type SubmissionEvent = keyof typeof SUBMISSION_TRANSITIONS;

/** Version 0.1 kept a task's work in these columns. `mu sql`, exports and a run of that version still read them. */
export function deriveColumns(context: Context, taskId: number): void {
  const task = taskById(context, taskId);
  if (!task) return;
  const submissions = submissionsOf(context, task);
  const current = submissions.find(({ isCurrent }) => isCurrent);
  const derived: Partial<TaskRow> = {
    landing: landingOf(submissions),
    workCommit: current?.commitId ?? null,
    workPrior: current?.base === null ? task.workPrior : null,
    workAgent: current?.agentName ?? null,
    landedFrom: current?.landedFrom ?? null,
    landedTo: current?.landedTo ?? null,
  };
  context.store.update("tasks", task, changedFields(task, derived));
}

function write(context: Context, submission: SubmissionRow, fields: Partial<SubmissionRow>): SubmissionRow {
  return context.store.write(() => {
    const written = context.store.update("submissions", submission, fields);
    deriveColumns(context, submission.taskId);
    return written;
  });
}

type Outcome = Partial<
  Pick<SubmissionRow, "reason" | "landedCommits" | "landedFrom" | "landedTo" | "failedOnRedTarget">
>;

export function moveSubmission(
  context: Context,
  given: SubmissionRow,
  event: SubmissionEvent,
  outcome: Outcome = {},
): SubmissionRow {
  return context.store.write(() => {
    const submission = reloadSubmission(context, given);
    const { from, to }: { from: SubmissionState[]; to: SubmissionState } = SUBMISSION_TRANSITIONS[event];
    const name = taskById(context, submission.taskId)?.name ?? "a deleted task";
    const refuse = (why: string): MusterError =>
      new MusterError("TaskStatusError", `Submission ${submission.number} of ${name} ${why}`, [
        step("see how it stands", `mu task show ${name}`),
      ]);
    if (!from.includes(submission.state)) throw refuse(`is ${submission.state}, so it cannot become ${to}`);
    if (submission.landedTo && (event === "withdraw" || event === "land by hand" || event === "send back"))
      throw refuse("is going onto the target at this very moment, so it is too late to hold it back");
    const move = to === "landed" ? {} : { landedFrom: null, landedTo: null };
    const review = submission.state === "in_review" && openReviewOf(context, submission);
    if (review) endReview(context, review, "cancelled", `the work became ${to}`);
    const moved = write(context, submission, { state: to, reason: null, ...move, ...outcome });
    return to === "queued" ? followHold(context, moved) : moved;
  });
}

function tellLead(context: Context, { workstreamId, taskId, number }: SubmissionRow, reason: string): void {
  const [scope, task] = [scopeById(context, workstreamId, SYSTEM), taskById(context, taskId)?.name];
  if (scope && task)
    logEvent(scope, "review.needed", `${task} waits for the lead's approval, since ${reason}`, { task, number });
}

/** Puts waiting work in review or in the queue, by whether it lacks an approval as things now stand. */
export function followHold(context: Context, given: SubmissionRow): SubmissionRow {
  return context.store.write(() => {
    const found = reloadSubmission(context, given);
    if (found.state !== "queued" && found.state !== "in_review") return found;
    const { reviewer, protect } = reviewSettingsOf(context, found.workstreamId);
    const checked = changedFields(found, { reviewSettings: (reviewer ?? "") + protect });
    const submission = context.store.update("submissions", found, checked);
    const hold = holdOn(context, submission);
    if (!hold) return submission.state === "queued" ? submission : moveSubmission(context, submission, "pass review");
    const { awaits, reason } = hold;
    if (submission.state === "in_review" && submission.reason === reason) return submission;
    if (awaits === "lead") tellLead(context, submission, reason);
    return submission.state === "queued"
      ? moveSubmission(context, submission, "await approval", { reason, failedOnRedTarget: 0 })
      : write(context, submission, { reason });
  });
}

/** Brings waiting work into line with a reviewer or protected paths that have changed, however that was done. */
export function followReviewSettings(context: Context): void {
  const outdated = context.store.all<SubmissionRow>(
    `SELECT s.* FROM submissions s INDEXED BY submissions_on_their_way CROSS JOIN workstreams w ON w.id = workstream_id
     WHERE ${IS_ON_ITS_WAY} AND state != 'gating' AND review_settings != coalesce(reviewer, '') || protect`,
  );
  for (const submission of outdated) followHold(context, submission);
}

/**
 * Adds the paths that a submission changes once it is on the target, which may have renamed its files. The lead's approval
 * does not reach to a protected path that nobody knew of when it was given.
 */
export function addPaths(context: Context, given: SubmissionRow, paths: string[]): SubmissionRow {
  return context.store.write(() => {
    const submission = reloadSubmission(context, given);
    const known = new Set(pathsOf(submission));
    const added = paths.filter((path) => !known.has(path));
    const isNewlyProtected = protectedBy(reviewSettingsOf(context, submission.workstreamId), added).length > 0;
    for (const review of isNewlyProtected && submission.paths !== null ? reviewsOf(context, submission) : [])
      context.store.update("reviews", review, { coversProtected: 0 });
    return followHold(context, write(context, submission, { paths: JSON.stringify([...known, ...added]) }));
  });
}

/** Records the move that is about to land it, or with none that the move was not made. False if it is not to land any more. */
export function recordMove(context: Context, submission: SubmissionRow, move?: { from: string; to: string }): boolean {
  return context.store.write(() => {
    const now = reloadSubmission(context, submission);
    const isWanted =
      now.state === "gating" && taskById(context, now.taskId)?.status === "CLOSED" && !(move && holdOn(context, now));
    if (isWanted) write(context, submission, { landedFrom: move?.from ?? null, landedTo: move?.to ?? null });
    return isWanted;
  });
}

/** Makes one submission the task's work, or none of them. A failed one stays failed, as a record of its attempt. */
export function makeCurrent(context: Context, taskId: number, chosen: SubmissionRow | undefined, reason: string): void {
  for (const submission of submissionsOf(context, { id: taskId })) {
    const isChosen = submission.id === chosen?.id;
    if (!isChosen && (submission.state === "draft" || isOnItsWay(submission)))
      moveSubmission(context, submission, "withdraw", { reason });
    if (submission.isCurrent !== Number(isChosen)) write(context, submission, { isCurrent: Number(isChosen) });
  }
}

export type NewSubmission = Pick<SubmissionRow, "agentName" | "base" | "commitId"> &
  Partial<Pick<SubmissionRow, "reason" | "source" | "heldBack" | "paths" | "flags" | "isSandboxed">>;

/** `late` is for work that turns up when its task is closed or gone. It is kept, and nothing goes on from it. */
export function addSubmission(
  context: Context,
  task: Pick<TaskRow, "id" | "workstreamId">,
  kind: "draft" | "handed in" | "late",
  { agentName, base, commitId, source, heldBack = "[]", reason, paths, flags, isSandboxed }: NewSubmission,
): SubmissionRow {
  const { store } = context;
  return store.write(() => {
    const number = store.number("SELECT max(number) FROM submissions WHERE task_id = ?", task.id) + 1;
    const added = store.insert<SubmissionRow>("submissions", {
      workstreamId: task.workstreamId,
      taskId: task.id,
      number,
      state: ({ draft: "draft", "handed in": "queued", late: "withdrawn" } as const)[kind],
      isHandedIn: Number(kind === "handed in"),
      isCurrent: 0,
      agentName,
      base,
      commitId,
      source,
      heldBack,
      reason,
      paths,
      flags,
      isSandboxed,
      createdAt: context.now(),
    });
    if (kind !== "late") makeCurrent(context, task.id, added, `submission ${number} replaced it`);
    return followHold(context, added);
  });
}

/** For an export or an archive, whose submissions come back in the states that they were in. */
export const copySubmission = ({ store }: Context, fields: Omit<SubmissionRow, "id">): SubmissionRow =>
  store.insert<SubmissionRow>("submissions", fields);

/** Only a closed task has work on its way, and a closed task does not wait for work that failed. */
export function withdrawUnwanted(context: Context, taskId: number, reason: string): void {
  const isClosed = taskById(context, taskId)?.status === "CLOSED";
  const submissions = submissionsOf(context, { id: taskId });
  const unwanted = isClosed
    ? submissions.filter(({ state }) => state === "failed" && landingOf(submissions) === "failed")
    : submissions.filter(isOnItsWay);
  for (const submission of unwanted) moveSubmission(context, submission, "withdraw", { reason });
}
