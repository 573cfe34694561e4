import { type NextStep, step } from "../../base/errors";
import { shellLine } from "../../base/shell";
import { listSome } from "../../base/text";
import type { Scope } from "../../context/context";
import { lastNoteOfKind } from "../../tasks/notes";
import { holdOn } from "../../tasks/review-holds";
import { openReviewOf } from "../../tasks/reviews";
import { isOnItsWay, type SubmissionRow } from "../../tasks/submissions";
import { isSetAside, type TaskRow } from "../../tasks/task";
import { commandToGoOn, stoppedRun } from "../../workstreams/stored-run";
import { disputeOver } from "../reviews";

export const OUTCOMES = [
  "needs_person",
  "blocked",
  "waiting",
  "in_progress",
  "open",
  "landed",
  "no_change",
  "dropped",
] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface Reason {
  why: string | null;
  waitsForPerson?: boolean;
  nextSteps?: NextStep[];
}

export interface Facts {
  scope: Scope;
  task: TaskRow;
  submissions: SubmissionRow[];
  /** Its blockers whose work is not on the target yet. */
  awaited: TaskRow[];
  /** Whether a run will take the next step, where that is a run's to take. */
  hasRun: boolean;
}

export const muStep = (intent: string, ...words: string[]): NextStep => step(intent, shellLine(["mu", ...words]));

export function outcomeOf({ task, awaited }: Pick<Facts, "task" | "awaited">): Outcome {
  if (isSetAside(task)) return "dropped";
  if (task.status === "IN_PROGRESS") return "in_progress";
  if (task.status === "OPEN") {
    if (task.needsPerson !== null) return "needs_person";
    return awaited.length > 0 || task.isGroup ? "blocked" : "open";
  }
  if (task.landing === "pending") return "waiting";
  return task.landing === "landed" ? "landed" : "no_change";
}

function lastSetback({ scope, task }: Facts): string | undefined {
  return lastNoteOfKind(scope, task, "setback", "gate_failure")?.reason ?? undefined;
}

/** An agent that gave the task up has said why. When the attempts ran out, the last setback is the reason. */
function readFailure(facts: Facts): Reason {
  const { scope, task } = facts;
  const { name, givenUp, needsPerson, workCommit, claimedAt, evidence } = task;
  const setback = givenUp ? lastSetback(facts) : undefined;
  const isDisputed = disputeOver(scope, task) !== undefined;
  const defence = isDisputed && evidence ? `\nIts author says: ${evidence}` : "";
  return {
    why: setback ? `${needsPerson}. The last time, ${setback}${defence}` : needsPerson,
    waitsForPerson: true,
    nextSteps: [
      muStep("see its notes", "task", "show", name),
      ...(claimedAt === null ? [] : [muStep("see what its agent did", "transcript", name)]),
      ...(workCommit ? [muStep("see its work", "diff", name)] : []),
      muStep("give it new attempts", "task", "open", name),
      ...(isDisputed ? [muStep("or overrule the review", "task", "approve", name)] : []),
    ],
  };
}

function readInReview({ scope, task: { name }, hasRun }: Facts, submission: SubmissionRow): Reason {
  const hold = holdOn(scope, submission);
  const review = openReviewOf(scope, submission);
  const isLeads = hold?.awaits === "lead";
  if (review && !isLeads) return { why: `${review.reviewer} is reviewing its work` };
  return {
    why: `Its work waits for ${isLeads ? `your approval, since ${hold.reason}` : "a run to start its reviewer, or for your approval"}`,
    waitsForPerson: isLeads || !hasRun,
    nextSteps: [
      muStep("see its work", "diff", name),
      muStep("approve it", "task", "approve", name),
      step("or send it back", `mu task revise ${name} <text>`),
    ],
  };
}

function readWaiting(facts: Facts): Reason {
  const { scope, task, submissions, hasRun } = facts;
  const submission = submissions.findLast(isOnItsWay);
  if (submission?.state === "in_review") return readInReview(facts, submission);
  if (submission?.state === "gating") return { why: "Its work is in the gate" };
  if (submission?.failedOnRedTarget) return { why: "Its work is held until the target passes the gate" };
  const obstacle = submission?.reason;
  return {
    why: obstacle ? `Its work cannot land yet: ${obstacle}` : "Its work waits to be landed",
    waitsForPerson: !hasRun || Boolean(obstacle) || stoppedRun(scope)?.options.review === true,
    nextSteps: [muStep("see its work", "diff", task.name), muStep("land it", "land", task.name)],
  };
}

function readBlocked({ task, awaited }: Facts): Reason {
  const names = listSome(
    awaited.map(({ name }) => name),
    5,
  );
  return { why: task.isGroup ? "It closes with its parts" : `It waits for ${names}` };
}

function readInProgress({ task: { name, ownerName, planState } }: Facts): Reason {
  if (planState !== "proposed") return { why: ownerName && `${ownerName} is working on it` };
  return {
    why: "Its plan waits for a verdict",
    waitsForPerson: true,
    nextSteps: [muStep("read the plan", "task", "notes", name), muStep("approve it", "task", "approve", name)],
  };
}

function readOpen(facts: Facts): Reason {
  const { scope, task, hasRun } = facts;
  if (task.planState === "proposed") return readInProgress(facts);
  const setback = task.attempts > 0 ? lastSetback(facts) : undefined;
  if (!setback) return { why: null };
  return {
    why: `It is open again, because ${setback}`,
    waitsForPerson: !hasRun && task.landing === "failed",
    nextSteps: hasRun ? [] : [muStep("hand it out", "dispatch", task.name), step("or go on", commandToGoOn(scope))],
  };
}

function readNoChange({ task, submissions }: Facts): Reason {
  const saved = submissions.at(-1);
  if (!saved) return { why: task.evidence };
  return {
    why: `It was closed without the work that was saved for it${task.evidence ? `: ${task.evidence}` : ""}`,
    nextSteps: [muStep("see that work", "diff", task.name, "--number", String(saved.number))],
  };
}

export const REASONS: Record<Outcome, (facts: Facts) => Reason> = {
  needs_person: readFailure,
  blocked: readBlocked,
  waiting: readWaiting,
  in_progress: readInProgress,
  open: readOpen,
  landed: ({ submissions }) => ({ why: submissions.findLast(({ state }) => state === "landed")?.reason ?? null }),
  no_change: readNoChange,
  dropped: ({ task }) => ({ why: `It was ${task.status.toLowerCase()}` }),
};
