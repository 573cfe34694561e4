import { MusterError, step } from "../base/errors";
import { checkSize, checkText, LEAD } from "../base/limits";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { queueAsItIs } from "../landing/queue";
import { reopenAfterFailure } from "../landing/verdict";
import { insertNote, noteSetback } from "../tasks/notes";
import { holdOn } from "../tasks/review-holds";
import {
  endReview,
  isVerdict,
  openReviewOf,
  type ReviewedSubmission,
  type ReviewRow,
  type ReviewVerdict,
  reviewsOf,
  toReviewedSubmission,
} from "../tasks/reviews";
import { followHold, moveSubmission } from "../tasks/submission-transitions";
import { currentSubmission, isOnItsWay, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { findTask, isUnfinished, type TaskChange, type TaskRow, toTask } from "../tasks/task";
import { checkIsGiven, checkJudge, isReviewer, nameOfJudge } from "./judges";
import { approvePlan, revisePlan } from "./plan-approval";

export interface Judgement extends TaskChange {
  /** Null when it was the task's plan that was judged. */
  submission: ReviewedSubmission | null;
}

export interface JudgeOptions {
  text?: string;
  /** The submission that was read. The verdict is refused if another has replaced it. */
  number?: number;
}

/** Whether a verdict would change anything for this submission. Only the lead gets past the first case. */
function isOpenTo(scope: Scope, task: TaskRow, submission: SubmissionRow, verdict: ReviewVerdict): boolean {
  if (submission.state === "in_review") return true;
  if (verdict === "approved")
    return task.status === "OPEN" && submission.state === "failed" && holdOn(scope, submission) !== undefined;
  return isOnItsWay(submission) && (task.planState === null || reviewsOf(scope, submission).length > 0);
}

function isRepeated(scope: Scope, task: TaskRow, submission: SubmissionRow, verdict: ReviewVerdict): boolean {
  const last = reviewsOf(scope, submission).findLast(({ outcome }) => isVerdict(outcome));
  if (last?.outcome !== verdict) return false;
  if (isReviewer(scope)) return last.reviewer === scope.caller;
  const stands = verdict === "approved" ? task.status === "CLOSED" : task.planState === null;
  return stands && !isOpenTo(scope, task, submission, verdict);
}

/** Stores the verdict. Anyone else's takes the place of a review that is going on. */
function recordVerdict(scope: Scope, submission: SubmissionRow, outcome: ReviewVerdict, text: string): void {
  const { store, workstream, caller } = scope;
  const open = openReviewOf(scope, submission);
  if (open?.reviewer === caller) return void endReview(scope, open, outcome, text);
  if (open) endReview(scope, open, "cancelled", `${caller} gave a verdict first`);
  const at = scope.now();
  store.insert<ReviewRow>("reviews", {
    workstreamId: workstream.id,
    submissionId: submission.id,
    reviewer: caller,
    outcome,
    text,
    coversProtected: Number(caller === LEAD && outcome === "approved"),
    startedAt: at,
    endedAt: at,
  });
}

function approve(scope: Scope, task: TaskRow, submission: SubmissionRow, text: string): void {
  const { number } = submission;
  const summary = `${scope.caller} approved the work of ${task.name}${text && `: ${excerpt(text)}`}`;
  logEvent(scope, "review.approved", summary, { task: task.name, number });
  insertNote(scope, task, `Approved submission ${number}${text && `: ${text}`}`);
  if (submission.state === "failed") queueAsItIs(scope, { task, submission });
  else followHold(scope, submission);
}

function sendBack(scope: Scope, task: TaskRow, submission: SubmissionRow, text: string): void {
  const { caller } = scope;
  const summary = `${caller} sent the work of ${task.name} back: ${excerpt(text)}`;
  logEvent(scope, "review.sent_back", summary, { task: task.name, number: submission.number });
  moveSubmission(scope, submission, "send back", { reason: `${caller} sent it back: ${excerpt(text, 300)}` });
  reopenAfterFailure(scope, task);
  noteSetback(scope, task, `${caller} sent its work back: ${text}`);
}

function checkNumber({ name }: TaskRow, submission: SubmissionRow | undefined, number: number | undefined): void {
  if (number === undefined || number === submission?.number) return;
  throw new MusterError("TaskStatusError", `Submission ${number} is not the work of ${name} as things stand`, [
    step("read what is", `mu diff ${name}`),
  ]);
}

/** Undefined when the task has no work that this verdict could be meant for. */
function judgeWork(
  scope: Scope,
  reference: string,
  verdict: ReviewVerdict,
  options: JudgeOptions,
): Judgement | undefined {
  const task = findTask(scope, reference);
  const submission = currentSubmission(scope, task);
  checkNumber(task, submission, options.number);
  const judgement = (judged: SubmissionRow, changed: boolean): Judgement => ({
    task: toTask(scope, findTask(scope, reference)),
    changed,
    submission: toReviewedSubmission(scope, reloadSubmission(scope, judged)),
  });
  const isAboutPlan = isUnfinished(task) && task.planState === "proposed" && options.number === undefined;
  if (submission && !isAboutPlan && isRepeated(scope, task, submission, verdict)) return judgement(submission, false);
  if (isReviewer(scope)) checkIsGiven(scope, task);
  if (!submission || isAboutPlan || !isOpenTo(scope, task, submission, verdict)) return undefined;
  if (!isReviewer(scope)) checkJudge(scope, task, submission);
  const text = options.text?.trim() ?? "";
  recordVerdict(scope, submission, verdict, text);
  (verdict === "approved" ? approve : sendBack)(scope, task, submission, text);
  return judgement(submission, true);
}

/** Gives a verdict on the task's work, or else on its plan. */
export async function judgeTask(
  given: Scope,
  reference: string,
  verdict: ReviewVerdict,
  options: JudgeOptions,
): Promise<Judgement> {
  const { text = "", number } = options;
  if (verdict === "approved") checkSize("The comment", text);
  else checkText("What to change", text);
  const scope = { ...given, caller: nameOfJudge(given) };
  const judged = act(scope, () => judgeWork(scope, reference, verdict, options));
  if (judged) return judged;
  if (number !== undefined)
    throw new MusterError("TaskStatusError", `Submission ${number} of ${reference} waits for no verdict`, [
      step("see how it stands", `mu task show ${reference}`),
    ]);
  const change = await (verdict === "approved" ? approvePlan : revisePlan)(scope, reference, text);
  return { ...change, submission: null };
}
