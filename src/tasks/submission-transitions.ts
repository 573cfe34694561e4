import { MusterError, step } from "../base/errors";
import type { Context } from "../context/context";
import { changedFields } from "../store/store";
import {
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

/** A submission starts as a `draft`, or is `queued` by a close. */
export const SUBMISSION_TRANSITIONS = {
  "start landing": { from: ["queued"], to: "gating" },
  wait: { from: ["gating"], to: "queued" },
  land: { from: ["queued", "gating"], to: "landed" },
  fail: { from: ["queued", "gating"], to: "failed" },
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
    if (submission.landedTo && (event === "withdraw" || event === "land by hand"))
      throw refuse("is going onto the target at this very moment, so it is too late to hold it back");
    const move = to === "landed" ? {} : { landedFrom: null, landedTo: null };
    return write(context, submission, { state: to, reason: null, ...move, ...outcome });
  });
}

/** Records the move that is about to land it, or with none that the move was not made. False if it is not to land any more. */
export function recordMove(context: Context, submission: SubmissionRow, move?: { from: string; to: string }): boolean {
  return context.store.write(() => {
    const isWanted =
      reloadSubmission(context, submission).state === "gating" &&
      taskById(context, submission.taskId)?.status === "CLOSED";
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
  Partial<Pick<SubmissionRow, "reason" | "source" | "heldBack">>;

/** `late` is for work that turns up when its task is closed or gone. It is kept, and nothing goes on from it. */
export function addSubmission(
  context: Context,
  task: Pick<TaskRow, "id" | "workstreamId">,
  kind: "draft" | "handed in" | "late",
  { agentName, base, commitId, source, heldBack = "[]", reason }: NewSubmission,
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
      createdAt: context.now(),
    });
    if (kind !== "late") makeCurrent(context, task.id, added, `submission ${number} replaced it`);
    return reloadSubmission(context, added);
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
