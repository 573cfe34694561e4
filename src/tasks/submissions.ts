import { isoTime } from "../base/text";
import type { Context } from "../context/context";
import type { TaskRow } from "./task";

export const SUBMISSION_STATES = ["draft", "in_review", "queued", "gating", "landed", "failed", "withdrawn"] as const;
export type SubmissionState = (typeof SUBMISSION_STATES)[number];

/** One saving of a task's work. Its base and its commit never change, and nothing deletes it. */
export interface SubmissionRow {
  id: number;
  workstreamId: number;
  taskId: number;
  /** Counts from 1 in each task. */
  number: number;
  state: SubmissionState;
  /** Whether a close made it. A draft is only saved. */
  isHandedIn: number;
  /** Whether it is the task's work as things stand. At most one of a task's submissions is. */
  isCurrent: number;
  agentName: string | null;
  /** The work is the difference from `base` to `commitId`. Version 0.1 recorded no base. */
  base: string | null;
  commitId: string;
  /** The workspace's own commit, where `commitId` is a copy of it with some files left out. */
  source: string | null;
  /** A JSON list of the leftovers that only `source` has. */
  heldBack: string;
  /** Why it is in its state. */
  reason: string | null;
  /** The move of the target that lands it, recorded just before that is made. */
  landedFrom: string | null;
  landedTo: string | null;
  /** A JSON list of its commits as they are on the target. */
  landedCommits: string;
  createdAt: number;
  /** Whether the target failed the gate too, when this last did. Such work waits, and costs its task no attempt. */
  failedOnRedTarget: number;
  /** A JSON list of the paths that it changes, with both names of a renamed file. Null until they have been read. */
  paths: string | null;
  /** A JSON list of its `Flag`s. */
  flags: string;
  /** The reviewer and the protected paths for which its state was last worked out. */
  reviewSettings: string;
  /** Whether it was written in a sandbox. Its gate then runs in one, whatever the setting. */
  isSandboxed: number;
}

export interface Submission extends Pick<SubmissionRow, "number" | "state" | "agentName" | "base" | "reason"> {
  commit: string;
  /** Leftovers that were saved with it, and do not land. */
  heldBack: string[];
  landedCommits: string[];
  createdAt: string;
}

export const heldBackIn = ({ heldBack }: Pick<SubmissionRow, "heldBack">): string[] => JSON.parse(heldBack);

export const toSubmission = (row: SubmissionRow): Submission => ({
  number: row.number,
  state: row.state,
  agentName: row.agentName,
  base: row.base,
  commit: row.commitId,
  reason: row.reason,
  heldBack: heldBackIn(row),
  landedCommits: JSON.parse(row.landedCommits),
  createdAt: isoTime(row.createdAt),
});

export const ON_ITS_WAY: SubmissionState[] = ["in_review", "queued", "gating"];
/** The same as a test in SQL, worded as the index on it is. */
export const IS_ON_ITS_WAY = "state IN ('in_review', 'queued', 'gating')";

export const isOnItsWay = ({ state }: SubmissionRow): boolean => ON_ITS_WAY.includes(state);

/** Oldest first. */
export const submissionsOf = ({ store }: Context, { id }: Pick<TaskRow, "id">): SubmissionRow[] =>
  store.all("SELECT * FROM submissions WHERE task_id = ? ORDER BY number", id);

export const currentSubmission = ({ store }: Context, { id }: Pick<TaskRow, "id">): SubmissionRow | undefined =>
  store.get("SELECT * FROM submissions WHERE task_id = ? AND is_current", id);

/** The work that the next attempt at a task goes on from. */
export function unlandedSubmission(context: Context, task: Pick<TaskRow, "id">): SubmissionRow | undefined {
  const current = currentSubmission(context, task);
  return current?.state === "landed" ? undefined : current;
}

export const reloadSubmission = ({ store }: Context, submission: SubmissionRow): SubmissionRow =>
  store.get("SELECT * FROM submissions WHERE id = ?", submission.id) ?? submission;

/** A task's `landing`, from its submissions. A draft leaves it as it was. */
export function landingOf(submissions: SubmissionRow[]): TaskRow["landing"] {
  const last = submissions.findLast(({ isHandedIn, state }) => isHandedIn || state === "landed");
  if (last && isOnItsWay(last)) return "pending";
  if (last?.state === "failed") return "failed";
  return submissions.some(({ state }) => state === "landed") ? "landed" : null;
}

export const gatingSubmissions = ({ store }: Context): SubmissionRow[] =>
  store.all(`SELECT * FROM submissions WHERE ${IS_ON_ITS_WAY} AND state = 'gating'`);
