import { lookUpAgent } from "../agents/agent";
import { READ_ONLY } from "../agents/roles";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { closeAgent } from "../crew/close-agent";
import { restartIfUnclearable, showDiff } from "../crew/dispatch-review";
import { restartAgent } from "../crew/restart";
import { spawnAgent } from "../crew/spawn";
import { logEvent } from "../journal/act";
import { sendBackIfInConflict } from "../landing/early-conflict";
import { enqueue, pushQueue } from "../messages/send";
import { reviewReminder, writeReviewBrief } from "../prompts/review";
import { endReview, openReviewBy, reviewsOf, type TaskReview } from "../tasks/reviews";
import { followHold } from "../tasks/submission-transitions";
import { currentSubmission, type SubmissionRow } from "../tasks/submissions";
import { findTask, lookUpTask } from "../tasks/task";
import type { Seat } from "./crew-plan";
import type { Step, Supervision } from "./rules/round";
import { MOST_API_ERRORS } from "./rules/supervise";
import type { Run } from "./run-state";
import { commandOfReviewer } from "./seats";
import { stopOverdue } from "./time-out";

// What a run does with its reviewers. None of it uses an attempt of a task.

function workInReview(scope: Scope, name: string): SubmissionRow | undefined {
  const task = lookUpTask(scope, name);
  const submission = task && currentSubmission(scope, task);
  return submission?.state === "in_review" ? submission : undefined;
}

/** The step's review, unless that has ended since the step was decided. */
function stillOpen(scope: Scope, step: Pick<Supervision, "agent" | "claimedAt">): TaskReview | undefined {
  const review = openReviewBy(scope, step.agent);
  return review?.startedAt === step.claimedAt ? review : undefined;
}

export async function checkMerge({ scope, mergeChecked }: Run, name: string): Promise<void> {
  const submission = workInReview(scope, name);
  if (!submission) return;
  await sendBackIfInConflict(scope, submission);
  mergeChecked.add(submission.id);
}

export function spawnReviewer(run: Run, name: string, seat: Seat): Promise<unknown> {
  const { key, role, host } = seat;
  const program = key && !role ? { cli: key } : { command: commandOfReviewer(run, seat) };
  const options = { role: role ? key : READ_ONLY, workspace: true, seat: key ?? "", host, isReviewer: true };
  return spawnAgent(run.scope, name, { ...program, ...options });
}

/** Asks no more reviewers about a task's work, which then waits for the lead. */
export function leaveToLead({ scope }: Run, name: string): void {
  scope.store.write(() => {
    const submission = workInReview(scope, name);
    const last =
      submission && reviewsOf(scope, submission).findLast(({ outcome }) => outcome === "silent" || outcome === "died");
    if (!last) return;
    scope.store.update("reviews", last, { isLastTry: 1, setting: scope.workstream.reviewer });
    followHold(scope, submission);
  });
}

export function dropReview(scope: Scope, review: TaskReview, outcome: "silent" | "cancelled", why: string): void {
  const { taskName: task, reviewer: agent } = review;
  endReview(scope, review, outcome, why);
  logEvent(scope, "review.dropped", `Took the review of ${task} back, because ${why}`, { task, agent });
}

const dismiss = (scope: Scope, name: string): Promise<unknown> => closeAgent(scope, name, { discardWorkspace: true });

/** Too many API errors end all the tries, since another reviewer would meet the same. */
export async function replaceSilent(run: Run, step: Supervision): Promise<void> {
  const { scope } = run;
  const { agent, task, apiError } = step;
  const why = apiError
    ? `${agent} met ${MOST_API_ERRORS} API errors in a row: ${excerpt(apiError)}`
    : `${agent} stopped without a verdict, even after a reminder`;
  const isDropped = scope.store.write(() => {
    const review = stillOpen(scope, step);
    if (review) dropReview(scope, review, "silent", why);
    if (review && apiError) leaveToLead(run, task);
    return review !== undefined;
  });
  if (isDropped) await dismiss(scope, agent);
}

export async function timeOutReviewer(run: Run, { agent, claim }: Step & { kind: "time out" }): Promise<void> {
  const { scope } = run;
  const open = (): TaskReview | undefined => claim && stillOpen(scope, { agent, claimedAt: claim.claimedAt });
  let isDropped = false;
  await stopOverdue(run, agent, {
    isOver: () => claim !== undefined && !open(),
    takeBack: (why) =>
      scope.store.write(() => {
        const review = open();
        if (review) dropReview(scope, review, "silent", why);
        isDropped = review !== undefined;
      }),
  });
  if (isDropped) await dismiss(scope, agent);
}

/** Ends a reviewer whose account rests, so that another can take its review. */
export async function dismissRestingReviewer({ scope }: Run, agent: string): Promise<void> {
  scope.store.write(() => {
    const review = openReviewBy(scope, agent);
    if (review) dropReview(scope, review, "cancelled", `the account of ${agent} rests`);
  });
  await dismiss(scope, agent);
}

const PREFACES = {
  retry: "Your last turn ended in an API error. Go on from where you were.",
  "go on": "Your last turn was refused, and you may work again now. Go on from where you were.",
  "start afresh": "You began this review, and ran out of context. Keep long output out of this conversation.",
};

/** Reminds a reviewer, or gives it its brief again after its provider has failed it. */
export async function promptReviewer({ scope }: Run, step: Supervision): Promise<void> {
  const { kind, task } = step;
  const [before, submission] = [lookUpAgent(scope, step.agent), workInReview(scope, task)];
  if (!before || !submission || kind === "take back" || !stillOpen(scope, step)) return;
  // A CLI reads its key and its log-in when it starts.
  if (before.troubleKind === "auth") await restartAgent(scope, before.name, { takesNoTask: true });
  else if (kind === "start afresh") await restartIfUnclearable(scope, before);
  const diff = await showDiff(scope, task, submission);
  const agent = lookUpAgent(scope, step.agent);
  if (!agent) return;
  const message = scope.store.write(() => {
    const review = stillOpen(scope, step);
    if (!review) return undefined;
    const data = { task, agent: agent.name };
    if (kind === "remind") {
      scope.store.update("reviews", review, { reminders: review.reminders + 1, apiErrors: 0 });
      logEvent(scope, "review.prompted", `Reminded ${agent.name} of its review of ${task}`, data);
      return enqueue(scope, agent, reviewReminder(agent, task));
    }
    scope.store.update("reviews", review, { apiErrors: review.apiErrors + Number(kind !== "go on") });
    logEvent(scope, "review.prompted", `${agent.name} goes on with its review of ${task}`, data);
    const brief = writeReviewBrief(scope, agent, { task: findTask(scope, task), submission, diff }, PREFACES[kind]);
    return enqueue(scope, agent, brief, { fresh: kind === "start afresh" });
  });
  if (message) await pushQueue(scope, agent, message);
}
