import type { Scope } from "../context/context";
import { waitsForLead } from "../messages/waits-for-lead";
import { holdOn } from "../tasks/review-holds";
import { openReviewBy, type ReviewRow, reviewsOf, type SubmissionInReview } from "../tasks/reviews";
import type { Claim, LiveAgent, Reviews, Round, Unjudged } from "./rules/round";
import type { Run } from "./run-state";
import { accountOfSeat, commandOfReviewer } from "./seats";

export function reviewAsClaims(scope: Scope, ownerName: string): Claim[] {
  const review = openReviewBy(scope, ownerName);
  if (!review) return [];
  const { taskName: name, startedAt: claimedAt, reminders, apiErrors } = review;
  const hasAsked = waitsForLead(scope, { planState: null, ownerName, claimedAt });
  return [{ name, role: null, claimedAt, reminders, apiErrors, waitsForLead: hasAsked }];
}

function readWaiting({ scope, mergeChecked }: Run, inReview: SubmissionInReview[]): Unjudged[] {
  return inReview.flatMap((submission) => {
    const [hold, reviews] = [holdOn(scope, submission), reviewsOf(scope, submission)];
    if (!hold || reviews.some(({ outcome }) => outcome === null)) return [];
    // Another kind of reviewer starts with a clean slate.
    const count = (wanted: ReviewRow["outcome"]): number =>
      reviews.filter(({ outcome, setting }) => outcome === wanted && setting === scope.workstream.reviewer).length;
    const { id, taskName: task, createdAt } = submission;
    const tries = { silences: count("silent"), deaths: count("died") };
    return { task, createdAt, awaits: hold.awaits, isMergeChecked: mergeChecked.has(id), ...tries };
  });
}

export function readReviews(
  run: Run,
  inReview: SubmissionInReview[],
  agents: LiveAgent[],
  { registered, accounts }: Pick<Round, "registered" | "accounts">,
): Reviews | undefined {
  if (inReview.length === 0 && !registered.some(({ isReviewer }) => isReviewer)) return undefined;
  const [seat] = run.reviewer.seats;
  const account =
    seat && accounts?.rests.length ? accountOfSeat(run.scope, seat, commandOfReviewer(run, seat)) : undefined;
  return { seat, account, agents, waiting: readWaiting(run, inReview) };
}
