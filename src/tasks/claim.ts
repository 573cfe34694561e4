import { MusterError, step } from "../base/errors";
import { checkSize } from "../base/limits";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { refuseReviewer } from "../workstreams/run-agents";
import { openBlockersOf } from "./edges";
import { filesOverlap } from "./files";
import { insertNote } from "./notes";
import { selectTasks } from "./queries";
import { describeTask, findTask, type TaskChange, type TaskRow, toTask } from "./task";
import { checkMove, moveTask } from "./transitions";

export interface Claim extends TaskChange {
  ownerName: string;
}

export interface ClaimOptions {
  force?: boolean;
  evidence?: string;
}

function bestReadyTask(scope: Scope): TaskRow {
  const [task] = selectTasks(scope, "ready", 1);
  if (task) return task;
  throw new MusterError("NoReadyTaskError", `No task is ready in ${scope.workstream.name}`, [
    step("see what is left", "mu state"),
  ]);
}

export function checkClaimable(scope: Scope, task: TaskRow, owner: string, force: boolean): void {
  const forced = `mu task claim ${task.name}${owner === scope.caller ? "" : ` --for ${owner}`} --force`;
  checkMove(scope, task, "claim");
  refuseReviewer(scope, owner, task.name);
  if (force) return;
  if (task.status === "IN_PROGRESS") {
    throw new MusterError("TaskAlreadyOwnedError", `${task.name} is already owned by ${task.ownerName}`, [
      step("take another", "mu task claim --next"),
      step("take it over", forced),
    ]);
  }
  const blockers = openBlockersOf(scope, task);
  if (blockers.length === 0) return;
  const names = blockers.map(({ name }) => name);
  throw new MusterError("TaskBlockedError", `${task.name} is blocked by ${listSome(blockers.map(describeTask))}`, [
    step("wait for it", `mu task wait ${names.slice(0, 10).join(" ")}`),
    step("claim anyway", forced),
  ]);
}

function warnOfOverlaps(scope: Scope, task: TaskRow): void {
  const files: string[] = JSON.parse(task.files);
  for (const other of files.length > 0 ? selectTasks(scope, "inProgress", 0) : []) {
    if (other.ownerName === task.ownerName || !filesOverlap(files, JSON.parse(other.files))) continue;
    scope.warn(`The files of ${task.name} overlap those of ${other.name}, which ${other.ownerName} is working on`);
  }
}

/** With no task named, takes the best ready one. */
export function claimTask(
  scope: Scope,
  reference: string | undefined,
  ownerName: string,
  options: ClaimOptions = {},
): Claim {
  const { force = false, evidence } = options;
  if (evidence) checkSize("The evidence", evidence);
  return act(scope, () => {
    const task = reference === undefined ? bestReadyTask(scope) : findTask(scope, reference);
    if (task.status === "IN_PROGRESS" && task.ownerName === ownerName)
      return { task: toTask(scope, task), ownerName, changed: false };
    checkClaimable(scope, task, ownerName, force);
    const claimed = moveTask(scope, task, "claim", { ownerName });
    warnOfOverlaps(scope, claimed);
    if (evidence) insertNote(scope, task, `Claimed: ${evidence}`);
    logEvent(scope, "task.claimed", `${ownerName} claimed ${task.name}`, { task: task.name, owner: ownerName });
    return { task: toTask(scope, claimed), ownerName, changed: true };
  });
}
