import { excerpt, isoTime } from "../base/text";
import type { Context, Scope } from "../context/context";
import { IS_ON_ITS_WAY, type Submission, type SubmissionRow, submissionsOf, toSubmission } from "./submissions";
import type { TaskRow } from "./task";

export type ReviewVerdict = "approved" | "sent_back";

/** One look at one submission: a reviewer's, from its brief to its end, or the verdict of anyone else. */
export interface ReviewRow {
  id: number;
  workstreamId: number;
  submissionId: number;
  reviewer: string;
  /** For a review that a run handed out: the workstream's `reviewer` at the time. */
  setting: string | null;
  /** Null while it goes on. A `cancelled` one ended through no fault of its reviewer. */
  outcome: ReviewVerdict | "silent" | "died" | "cancelled" | null;
  /** The words of its verdict, or why it had none. */
  text: string;
  /** Whether it lets protected paths through, as only the lead's approval does. */
  coversProtected: number;
  /** Whether the run asks no other reviewer after this one. */
  isLastTry: number;
  reminders: number;
  apiErrors: number;
  startedAt: number;
  endedAt: number | null;
}

export interface Review extends Pick<ReviewRow, "reviewer" | "text"> {
  /** `none` is for a reviewer that stayed silent or died, and then `text` says which. */
  verdict: ReviewVerdict | "none";
  createdAt: string;
}

/** Something in a submission that may have made the gate easier to pass. */
export interface Flag {
  kind: "deletes_tests" | "changes_gate";
  paths: string[];
  /** Completes "it …". */
  message: string;
}

export interface Scrutiny {
  /** Those that have ended, oldest first. */
  reviews: Review[];
  flags: Flag[];
}

/** Oldest first. */
export const reviewsOf = ({ store }: Context, { id }: Pick<SubmissionRow, "id">): ReviewRow[] =>
  store.all("SELECT * FROM reviews WHERE submission_id = ? ORDER BY id", id);

export const isVerdict = (outcome: ReviewRow["outcome"]): outcome is ReviewVerdict =>
  outcome === "approved" || outcome === "sent_back";

/** Who judged a submission and what they said, and what mu itself has flagged in it. */
export function scrutinyOf(context: Context, submission: Pick<SubmissionRow, "id" | "flags">): Scrutiny {
  const ended = reviewsOf(context, submission).filter(({ outcome }) => outcome !== null && outcome !== "cancelled");
  return {
    reviews: ended.map(({ reviewer, outcome, text, startedAt, endedAt }) => ({
      reviewer,
      verdict: isVerdict(outcome) ? outcome : "none",
      text,
      createdAt: isoTime(endedAt ?? startedAt),
    })),
    flags: JSON.parse(submission.flags),
  };
}

export type ReviewedSubmission = Submission & Scrutiny;

export const toReviewedSubmission = (context: Context, row: SubmissionRow): ReviewedSubmission => ({
  ...toSubmission(row),
  ...scrutinyOf(context, row),
});

export const VERDICT_WORDS = { approved: "approved it", sent_back: "sent it back", none: "gave no verdict" };

/** A line for each flag and each review. The whole of a verdict's text is in the task's notes. */
export const describeScrutiny = ({ number, flags, reviews }: ReviewedSubmission): string[] => [
  ...flags.map(({ message }) => `${number}. Flagged: it ${message}`),
  ...reviews.map(
    ({ reviewer, verdict, text }) =>
      `${number}. ${reviewer} ${VERDICT_WORDS[verdict]}${text && `: ${excerpt(text, 200)}`}`,
  ),
];

export const reviewedSubmissionsOf = (context: Context, task: Pick<TaskRow, "id">): ReviewedSubmission[] =>
  submissionsOf(context, task).map((row) => toReviewedSubmission(context, row));

export interface SubmissionInReview extends SubmissionRow {
  taskName: string;
}

/** Oldest first. */
export const submissionsInReview = ({ store, workstream }: Scope): SubmissionInReview[] =>
  store.all(
    `SELECT s.*, t.name AS task_name FROM submissions s JOIN tasks t ON t.id = task_id
     WHERE s.workstream_id = ? AND ${IS_ON_ITS_WAY} AND state = 'in_review' ORDER BY s.id`,
    workstream.id,
  );

export interface TaskReview extends ReviewRow {
  taskName: string;
}

const WITH_TASK = `SELECT r.*, t.name AS task_name FROM reviews r JOIN submissions s ON s.id = submission_id
  JOIN tasks t ON t.id = task_id WHERE r.workstream_id = ?`;

/** Those that runs have given to reviewers. */
export const reviewsHandedOut = ({ store, workstream }: Scope): TaskReview[] =>
  store.all(`${WITH_TASK} AND setting IS NOT NULL`, workstream.id);

/** The review that a run has given to this agent, while it goes on. */
export const openReviewBy = ({ store, workstream }: Scope, agentName: string): TaskReview | undefined =>
  store.get(`${WITH_TASK} AND reviewer = ? AND outcome IS NULL`, workstream.id, agentName);

export const openReviewOf = (context: Context, submission: SubmissionRow): ReviewRow | undefined =>
  reviewsOf(context, submission).find(({ outcome }) => outcome === null);

export const endReview = (
  { store, now }: Context,
  review: ReviewRow,
  outcome: NonNullable<ReviewRow["outcome"]>,
  text: string,
): ReviewRow => store.update("reviews", review, { outcome, text, endedAt: now() });

export function countVerdicts({ store, workstream }: Scope): { count: number; sentBack: number } {
  const countOf = (verdict: ReviewVerdict): number =>
    store.number("SELECT count(*) FROM reviews WHERE workstream_id = ? AND outcome = ?", workstream.id, verdict);
  const sentBack = countOf("sent_back");
  return { count: countOf("approved") + sentBack, sentBack };
}
