import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { blockersOf } from "../tasks/edges";
import { holdOn } from "../tasks/review-holds";
import { followHold, moveSubmission } from "../tasks/submission-transitions";
import { currentSubmission, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { submissionUnderneath } from "../tasks/submissions-by-commit";
import { lookUpTask, type TaskRow, taskById } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { type Landing, withNoChange } from "./landing";
import { unapproved } from "./unapproved";

/** A task with the submission that is to land, as both were when they were looked up. */
export interface Queued {
  task: TaskRow;
  submission: SubmissionRow;
}

export const withdrawn = (name: string, { reason }: SubmissionRow): Landing =>
  withNoChange(name, "blocked", `Not landed, because ${reason ?? "its task was changed meanwhile"}`);

export const buildsOn = (name: string, ahead: TaskRow[]): Landing =>
  withNoChange(name, "blocked", `It builds on work that has not landed: ${listSome(ahead.map((each) => each.name))}`);

/** The task's work, or else why none of it waits. Naming a task is how work that failed gets another try as it is. */
export function findQueued(scope: Scope, name: string, isNamed = false): Queued | Landing {
  const task = lookUpTask(scope, name);
  if (!task) return withNoChange(name, "blocked", "Not landed, because its task was deleted");
  const submission = currentSubmission(scope, task);
  if (!submission) return withNoChange(name, "empty");
  const isRetry = isNamed && task.status === "OPEN" && submission.state === "failed";
  if (submission.state !== "queued" && submission.state !== "in_review" && !isRetry)
    return task.status === "CLOSED" ? withNoChange(name, "empty") : withdrawn(name, submission);
  const hold = holdOn(scope, submission);
  if (hold) return unapproved(name, hold);
  return { task, submission: submission.state === "in_review" ? followHold(scope, submission) : submission };
}

/** `ahead` are the tasks whose work goes first, and so counts as landed. */
export const unlandedBlockers = (scope: Scope, task: TaskRow, ahead: string[]): TaskRow[] =>
  blockersOf(scope, task).filter(
    ({ name, landing }) => (landing === "pending" || landing === "failed") && !ahead.includes(name),
  );

/** The task whose work lay in the workspace when this began, if that can land first. A conflict may then go away. */
export function taskToLandFirst(scope: Scope, { submission }: Queued, ahead: string[]): TaskRow | undefined {
  const underneath = submissionUnderneath(scope, submission);
  const task = underneath && taskById(scope, underneath.taskId);
  return task && !ahead.includes(task.name) && unlandedBlockers(scope, task, ahead).length === 0 ? task : undefined;
}

/** Closes an open task again with the work that had failed, in the action that is open. */
export function queueAsItIs(scope: Scope, { task, submission }: Queued): void {
  logEvent(scope, "task.closed", `Closed ${task.name}, to land its work as it is`, { task: task.name, owner: null });
  moveSubmission(scope, submission, "queue again");
  moveTask(scope, task, "land again");
}

/** Takes the submissions out of the queue, or none of them if a task has changed since it was looked up. */
export function takeFromQueue(scope: Scope, all: Queued[]): boolean {
  const isAsItWas = ({ task, submission }: Queued): boolean => {
    const now = reloadSubmission(scope, submission);
    const isUnmoved = taskById(scope, task.id)?.status === task.status && now.state === submission.state;
    return isUnmoved && now.isCurrent === 1 && !holdOn(scope, now);
  };
  return act(scope, () => {
    if (!all.every(isAsItWas)) return false;
    for (const { task, submission } of all) {
      if (submission.state === "failed") queueAsItIs(scope, { task, submission });
      moveSubmission(scope, submission, "start landing");
    }
    return true;
  });
}
