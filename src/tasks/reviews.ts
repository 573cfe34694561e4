import { isoTime } from "../base/text";
import type { Context } from "../context/context";
import type { SubmissionRow } from "./submissions";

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
