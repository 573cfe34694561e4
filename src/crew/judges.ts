import { lookUpAgent } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Scope } from "../context/context";
import { describeProtected, pathsOf, protectedBy, reviewSettingsOf } from "../tasks/review-holds";
import { isVerdict, openReviewBy, reviewsOf } from "../tasks/reviews";
import { type SubmissionRow, submissionsOf } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";
import { callingRunAgent } from "../workstreams/run-agents";
import { agentOfPane } from "../workstreams/scope";

// Who may give a verdict on which submission.

/** An agent's pane says who it is even when its variables have been changed. */
export const nameOfJudge = (scope: Scope): string =>
  [agentOfPane(scope)?.name, scope.caller].find((name) => name !== undefined && name !== LEAD) ?? LEAD;

export const isReviewer = (scope: Scope): boolean => lookUpAgent(scope, scope.caller)?.isReviewer === 1;

/** A review ends when its submission leaves review, so one that is open is of the task's work as it stands. */
export function checkIsGiven(scope: Scope, task: TaskRow): void {
  const review = openReviewBy(scope, scope.caller);
  if (review?.taskName === task.name) return;
  const instead = review
    ? [step("judge the work that you were given", `mu task approve ${review.taskName}`)]
    : [step("end your turn, or see what became of it", `mu task show ${task.name}`)];
  throw new MusterError("NotAllowedError", `${scope.caller} has no work of ${task.name} to review`, instead);
}

function whyNot(scope: Scope, task: TaskRow, submission: SubmissionRow): string | undefined {
  const { caller, workstream } = scope;
  const authors = [task.ownerName, ...submissionsOf(scope, task).map(({ agentName }) => agentName)];
  if (authors.includes(caller)) return "it has worked on it";
  if (callingRunAgent(scope) !== undefined) return "a run started it as a worker";
  const guarded = protectedBy(reviewSettingsOf(scope, workstream.id), pathsOf(submission));
  if (guarded.length > 0) return describeProtected(guarded);
  const isJudged = reviewsOf(scope, submission).some(({ outcome }) => isVerdict(outcome));
  return isJudged || submission.state !== "in_review" ? "only the lead can overrule what has been decided" : undefined;
}

/** The lead may judge anything. An agent that a person started may stand in for the reviewer. */
export function checkJudge(scope: Scope, task: TaskRow, submission: SubmissionRow): void {
  const why = scope.caller === LEAD ? undefined : whyNot(scope, task, submission);
  if (why)
    throw new MusterError("NotAllowedError", `${scope.caller} cannot judge the work of ${task.name}: ${why}`, [
      step("say what you think of it", `mu task note ${task.name} <text>`),
    ]);
}
