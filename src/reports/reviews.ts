import { excerpt } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { isLocked } from "../store/lock";
import { holdOn } from "../tasks/review-holds";
import { isVerdict, openReviewOf, reviewsOf, type SubmissionInReview, submissionsInReview } from "../tasks/reviews";
import { currentSubmission } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";

/** The work in review that nobody but a person is going to judge as things stand. */
export function reviewsForAPerson(scope: Scope): (SubmissionInReview & { awaitsRun: boolean })[] {
  const inReview = submissionsInReview(scope);
  const isRunGoing = inReview.length > 0 && isLocked(lockPath(scope, "run"));
  return inReview
    .map((submission) => ({ ...submission, awaitsRun: holdOn(scope, submission)?.awaits === "reviewer" }))
    .filter((submission) => !submission.awaitsRun || !(isRunGoing || openReviewOf(scope, submission)));
}

/** For an open task whose last work was sent back: what its reviewer and its author each said. */
export function disputeOver(scope: Scope, task: TaskRow | undefined): { number: number; words: string } | undefined {
  const submission = task?.status === "OPEN" ? currentSubmission(scope, task) : undefined;
  if (submission?.state !== "failed") return undefined;
  const verdict = reviewsOf(scope, submission).findLast(({ outcome }) => isVerdict(outcome));
  if (verdict?.outcome !== "sent_back") return undefined;
  const claim = `${submission.agentName ?? "Its author"} says: ${excerpt(task?.evidence ?? "nothing", 150)}`;
  return { number: submission.number, words: `${verdict.reviewer} objects: ${excerpt(verdict.text, 180)} | ${claim}` };
}
