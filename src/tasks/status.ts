import { MusterError, step } from "../base/errors";
import { checkSize, checkText } from "../base/limits";
import { excerpt, listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { dependentIds, dependentsOf, type Neighbour, openBlockersOf, toNeighbour } from "./edges";
import { reach } from "./graph";
import { closeFinishedGroups } from "./groups";
import { insertNote, noteSetback } from "./notes";
import { claimsOf, readyAfter } from "./queries";
import { endReview, openReviewBy } from "./reviews";
import { addSubmission, makeCurrent, type NewSubmission } from "./submission-transitions";
import { changeTask, findTask, isUnfinished, type TaskChange, type TaskRow, taskById, toTask } from "./task";
import { checkMove, moveTask } from "./transitions";

const changeOf = (scope: Scope, row: TaskRow, changed: boolean): TaskChange => ({ task: toTask(scope, row), changed });

/** Opens a task whatever its status, and gives it new attempts. */
export function openTask(scope: Scope, reference: string): TaskChange {
  return act(scope, () => {
    const opened = releaseTask(scope, reference, { reopen: true });
    const task = findTask(scope, reference);
    if (task.attempts === 0 && task.needsPerson === null) return opened;
    if (!opened.changed) logEvent(scope, "task.opened", `Gave ${task.name} new attempts`, { task: task.name });
    return changeOf(scope, moveTask(scope, task, "new attempts", { attempts: 0 }), true);
  });
}

/** Gives up a claim. With `reopen`, a finished task is opened again too. */
export function releaseTask(scope: Scope, reference: string, { reopen }: { reopen?: boolean }): TaskChange {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const isClaimed = task.status === "IN_PROGRESS";
    if (task.status === "OPEN" || !(isClaimed || reopen)) return changeOf(scope, task, false);
    const [type, verb] = isClaimed ? (["task.released", "Released"] as const) : (["task.opened", "Reopened"] as const);
    logEvent(scope, type, `${verb} ${task.name}`, { task: task.name, owner: task.ownerName });
    // Whoever opens a group whose parts are all done has work in mind for it.
    const isGroup = task.isGroup && openBlockersOf(scope, task).length > 0 ? 1 : 0;
    const opened = moveTask(scope, task, reopen ? "open" : "release");
    return changeOf(scope, changeTask(scope, opened, { evidence: null, isGroup }), true);
  });
}

/** Puts an agent's tasks back in the queue, each with a note that says why, and a reviewer's submission too. */
export function reapTasks(scope: Scope, owner: string, why: string, isFailure = false): string[] {
  const review = openReviewBy(scope, owner);
  if (review) endReview(scope, review, isFailure ? "died" : "cancelled", `${owner} ${isFailure ? "died" : "is gone"}`);
  return claimsOf(scope, owner).map((task) => {
    moveTask(scope, task, "owner gone", { attempts: task.attempts + Number(isFailure) });
    noteSetback(scope, task, `${why}.`);
    logEvent(scope, "task.reaped", `Reopened ${task.name}, because ${why}`, { task: task.name, owner });
    return task.name;
  });
}

/** Takes a task out of the queue until a person opens it. */
export function failTask(scope: Scope, reference: string, why: string): TaskChange {
  checkText("The reason", why);
  return act(scope, () => {
    const task = findTask(scope, reference);
    const needsPerson = `${scope.caller} could not do it: ${excerpt(why, 1000)}`;
    if (task.needsPerson === needsPerson) return changeOf(scope, task, false);
    const failed = moveTask(scope, task, "fail", { needsPerson });
    insertNote(scope, task, `Could not do it: ${why}`);
    logEvent(scope, "task.failed", `${task.name} waits for a person. ${excerpt(needsPerson, 200)}`, {
      task: task.name,
      owner: task.ownerName,
    });
    return changeOf(scope, failed, true);
  });
}

export interface CloseOptions {
  evidence?: string;
  ifReady?: boolean;
  force?: boolean;
}

export interface Closing extends TaskChange {
  /** The blockers that kept `ifReady` from closing it. */
  blockedBy: Neighbour[];
  /** The tasks that became ready. */
  unblocked: string[];
}

/** The result of a close that has nothing to do, or undefined when it may go ahead. Throws when it may not. */
export function checkClose(
  scope: Scope,
  task: TaskRow,
  { evidence, ifReady, force }: CloseOptions,
): Closing | undefined {
  if (evidence) checkSize("The evidence", evidence);
  const blockedBy = ifReady && task.status !== "CLOSED" ? openBlockersOf(scope, task).map(toNeighbour) : [];
  if (task.status === "CLOSED" || blockedBy.length > 0)
    return { task: toTask(scope, task), changed: false, blockedBy, unblocked: [] };
  checkMove(scope, task, "close", { force });
  if (task.needsPlan && task.planState !== "approved") {
    const next =
      task.planState === "proposed"
        ? step("someone else approves it with", `mu task approve ${task.name}`)
        : step("give one", `mu task plan ${task.name} <text>`);
    throw new MusterError("PlanError", `${task.name} cannot close until its plan has been approved`, [next]);
  }
  return undefined;
}

export interface HandIn {
  /** What is to land. */
  work?: NewSubmission;
  /** With no work: whether the task's earlier work was taken out of its workspace, and so is its work no more. */
  dropsEarlier?: boolean;
}

export function closeTask(scope: Scope, reference: string, options: CloseOptions, handIn: HandIn): Closing {
  const { evidence } = options;
  return act(scope, () => {
    const task = findTask(scope, reference);
    const unchanged = checkClose(scope, task, options);
    if (unchanged) return unchanged;
    // This entry comes first, since it names the action.
    logEvent(scope, "task.closed", `Closed ${task.name}${evidence ? `: ${excerpt(evidence)}` : ""}`, {
      task: task.name,
      owner: task.ownerName,
    });
    if (handIn.work) addSubmission(scope, task, "handed in", handIn.work);
    else if (handIn.dropsEarlier) makeCurrent(scope, task.id, undefined, "its task was closed with no change");
    const closed = moveTask(scope, task, "close", { ...options, evidence: evidence || null });
    if (evidence) insertNote(scope, task, `Closed: ${evidence}`);
    const ready = [closed, ...closeFinishedGroups(scope, closed)].flatMap((each) => readyAfter(scope, each));
    return { task: toTask(scope, closed), changed: true, blockedBy: [], unblocked: [...new Set(ready)] };
  });
}

export interface SettingAside extends TaskChange {
  dryRun: boolean;
  /** The tasks that changed, or that would. */
  affected: string[];
}

const SETTING_ASIDE = {
  REJECTED: { event: "reject", type: "task.rejected", done: "Rejected" },
  DEFERRED: { event: "defer", type: "task.deferred", done: "Deferred" },
} as const;

/** Rejects or defers a task, and with `cascade` every unfinished task that waits for it, directly or not. */
export function setAside(
  scope: Scope,
  reference: string,
  status: "REJECTED" | "DEFERRED",
  { cascade = false, yes = false }: { cascade?: boolean; yes?: boolean },
): SettingAside {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const ids = cascade ? [...reach(task.id, dependentIds(scope)).keys()] : [task.id];
    const targets = ids
      .flatMap((id) => taskById(scope, id) ?? [])
      .filter((each) => (each.id === task.id ? each.status !== status : isUnfinished(each)));
    const dryRun = cascade && !yes;
    const { event, type, done } = SETTING_ASIDE[status];
    for (const each of dryRun ? [] : targets) {
      moveTask(scope, each, event);
      if (each.landing === "landed")
        scope.warn(
          `The work of ${each.name} has landed, and stays on the target. For its commits: mu task show ${each.name}`,
        );
      logEvent(scope, type, `${done} ${each.name}`, { task: each.name });
    }
    const stranded = (cascade ? [] : dependentsOf(scope, task)).filter(isUnfinished).map(({ name }) => name);
    if (stranded.length > 0)
      scope.warn(`Still blocked by ${task.name}, since only a closed task unblocks: ${listSome(stranded)}`);
    const affected = targets.map(({ name }) => name);
    return { ...changeOf(scope, findTask(scope, reference), !dryRun && targets.length > 0), dryRun, affected };
  });
}
