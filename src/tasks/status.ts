import { MusterError, step } from "../base/errors";
import { checkSize, LEAD } from "../base/limits";
import { excerpt, listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../history/act";
import { dependentIds, dependentsOf, type Neighbour, openBlockersOf, toNeighbour } from "./edges";
import { reach } from "./graph";
import { closeFinishedGroups } from "./groups";
import { insertNote } from "./notes";
import { claimsOf, readyAfter } from "./queries";
import { changeTask, findTask, type TaskChange, type TaskRow, toTask } from "./task";

const isUnfinished = ({ status }: TaskRow): boolean => status === "OPEN" || status === "IN_PROGRESS";

/** Opens a task whatever its status, and gives it new attempts. */
export function openTask(scope: Scope, reference: string): TaskChange {
  return act(scope, () => {
    const opened = releaseTask(scope, reference, { reopen: true });
    const task = findTask(scope, reference);
    if (task.attempts === 0 && task.needsPerson === null) return opened;
    if (!opened.changed) logEvent(scope, "task.opened", `Gave ${task.name} new attempts`, { task: task.name });
    return {
      task: toTask(scope, changeTask(scope, task, { attempts: 0, givenUp: 0, needsPerson: null })),
      changed: true,
    };
  });
}

/** Gives up a claim. With `reopen`, a finished task is opened again too. */
export function releaseTask(scope: Scope, reference: string, { reopen }: { reopen?: boolean }): TaskChange {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const isClaimed = task.status === "IN_PROGRESS";
    if (task.status === "OPEN" || !(isClaimed || reopen)) return { task: toTask(scope, task), changed: false };
    const [type, verb] = isClaimed ? ["task.released", "Released"] : ["task.opened", "Reopened"];
    logEvent(scope, type, `${verb} ${task.name}`, { task: task.name, owner: task.ownerName });
    // Whoever opens a group whose parts are all done has work in mind for it.
    const isGroup = task.isGroup && openBlockersOf(scope, task).length > 0 ? 1 : 0;
    return {
      task: toTask(scope, changeTask(scope, task, { status: "OPEN", ownerName: null, evidence: null, isGroup })),
      changed: true,
    };
  });
}

/** Puts an agent's tasks back in the queue, each with a note that says why. */
export function reapTasks(scope: Scope, owner: string, why: string, isFailure = false): string[] {
  return claimsOf(scope, owner).map((task) => {
    changeTask(scope, task, {
      status: "OPEN",
      ownerName: null,
      lostBy: owner,
      attempts: task.attempts + Number(isFailure),
    });
    insertNote(scope, task, `Reopened, because ${why}.`);
    logEvent(scope, "task.reaped", `Reopened ${task.name}, because ${why}`, { task: task.name, owner });
    return task.name;
  });
}

export function checkFail({ caller }: Scope, task: TaskRow): void {
  const { name, status, ownerName } = task;
  if (!isUnfinished(task))
    throw new MusterError("TaskStatusError", `${name} is ${status}, so it cannot fail`, [
      step("say what is wrong with it", `mu task note ${name} <text>`),
      step("or open it again", `mu task open ${name}`),
    ]);
  if (caller !== LEAD && (ownerName ?? caller) !== caller)
    throw new MusterError("TaskAlreadyOwnedError", `${name} is owned by ${ownerName}, not by ${caller}`, [
      step("see your own", "mu me tasks"),
    ]);
}

/** Takes a task out of the queue until a person opens it. */
export function leaveToPerson(scope: Scope, reference: string, why: string): TaskChange {
  return act(scope, () => {
    const task = findTask(scope, reference);
    checkFail(scope, task);
    const needsPerson = `${scope.caller} could not do it: ${excerpt(why, 1000)}`;
    if (task.needsPerson === needsPerson) return { task: toTask(scope, task), changed: false };
    const attempts = task.attempts + Number(task.status === "IN_PROGRESS");
    const failed = changeTask(scope, task, { status: "OPEN", ownerName: null, attempts, givenUp: 0, needsPerson });
    insertNote(scope, task, `Could not do it: ${why}`);
    logEvent(scope, "task.failed", `${task.name} waits for a person. ${excerpt(needsPerson, 200)}`, {
      task: task.name,
      owner: task.ownerName,
    });
    return { task: toTask(scope, failed), changed: true };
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
  if (task.needsPlan && task.planState !== "approved") {
    const next =
      task.planState === "proposed"
        ? step("someone else approves it with", `mu task approve ${task.name}`)
        : step("give one", `mu task plan ${task.name} <text>`);
    throw new MusterError("PlanError", `${task.name} cannot close until its plan has been approved`, [next]);
  }
  if (force || scope.caller === LEAD || (task.ownerName ?? scope.caller) === scope.caller) return undefined;
  throw new MusterError("TaskAlreadyOwnedError", `${task.name} is owned by ${task.ownerName}, not by ${scope.caller}`, [
    step("see your own", "mu me tasks"),
    step("close it anyway", `mu task close ${task.name} --force`),
  ]);
}

export function closeTask(scope: Scope, reference: string, options: CloseOptions, work: Partial<TaskRow>): Closing {
  const { evidence } = options;
  return act(scope, () => {
    const task = findTask(scope, reference);
    const unchanged = checkClose(scope, task, options);
    if (unchanged) return unchanged;
    const closed = changeTask(scope, task, { ...work, status: "CLOSED", evidence: evidence || null });
    if (evidence) insertNote(scope, task, `Closed: ${evidence}`);
    logEvent(scope, "task.closed", `Closed ${task.name}${evidence ? `: ${excerpt(evidence)}` : ""}`, {
      task: task.name,
      owner: task.ownerName,
    });
    const ready = [closed, ...closeFinishedGroups(scope, closed)].flatMap((each) => readyAfter(scope, each));
    return { task: toTask(scope, closed), changed: true, blockedBy: [], unblocked: [...new Set(ready)] };
  });
}

export interface SettingAside extends TaskChange {
  dryRun: boolean;
  /** The tasks that changed, or that would. */
  affected: string[];
}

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
      .flatMap((id) => scope.store.all<TaskRow>("SELECT * FROM tasks WHERE id = ?", id))
      .filter((each) => (each.id === task.id ? each.status !== status : isUnfinished(each)));
    const dryRun = cascade && !yes;
    for (const each of dryRun ? [] : targets) {
      changeTask(scope, each, { status, ownerName: null });
      logEvent(
        scope,
        `task.${status.toLowerCase()}`,
        `${status === "REJECTED" ? "Rejected" : "Deferred"} ${each.name}`,
        { task: each.name },
      );
    }
    const stranded = cascade
      ? []
      : dependentsOf(scope, task)
          .filter(isUnfinished)
          .map(({ name }) => name);
    if (stranded.length > 0)
      scope.warn(`Still blocked by ${task.name}, since only a closed task unblocks: ${listSome(stranded)}`);
    const affected = targets.map(({ name }) => name);
    return {
      task: toTask(scope, findTask(scope, reference)),
      changed: !dryRun && targets.length > 0,
      dryRun,
      affected,
    };
  });
}
