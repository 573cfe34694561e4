import type { PullStatus } from "../status";

export interface Look {
  /** Undefined when there is nothing to propose. */
  status: Pick<PullStatus, "state" | "checks" | "added" | "stuck"> | undefined;
  isFinished: boolean;
  follows: boolean;
  /** Whether the look before this one found the same head green. */
  wasGreen: boolean;
}

/** What a run does once its agents have stopped and it has updated the pull request. */
export function decideEnding({
  status,
  isFinished,
  follows,
  wasGreen,
}: Look): "work" | "wait" | "done" | "needs_person" {
  if (!status || status.state === "merged") return isFinished && !status?.stuck.length ? "done" : "needs_person";
  if (status.state === "closed") return "needs_person";
  if (status.added.length > 0) return "work";
  if (follows) return "wait";
  if (!isFinished || status.stuck.length > 0) return "needs_person";
  // One check may pass before a slower service has even announced its own.
  return status.checks === "none" || (status.checks === "passed" && wasGreen) ? "done" : "wait";
}

const MOST_GAPS = 6;

/** The time until the next look, which grows while nothing changes. */
export const gapAfter = (quietLooks: number, firstGapMs: number): number =>
  firstGapMs * Math.min(1.5 ** quietLooks, MOST_GAPS);
