import type { Scope } from "../context/context";
import { isOnItsWay, type SubmissionRow, submissionsOf } from "../tasks/submissions";
import { submissionSavedFrom } from "../tasks/submissions-by-commit";
import { taskById } from "../tasks/task";
import type { HandOver } from "./work-base";
import type { WorkspaceRow } from "./workspace";

// One workspace may serve task after task with no reset between them. Each saving of work is then where the next begins.

const afterLastSave = ({ lastPin, lastHead, base }: WorkspaceRow): HandOver =>
  lastPin ? { commit: lastPin, head: lastHead } : { commit: base };

const startOf = (scope: Scope, workspace: WorkspaceRow, { base, taskId }: SubmissionRow): string =>
  base ?? taskById(scope, taskId)?.workPrior ?? workspace.base;

/** The task's submission that is the workspace as it was last saved, if there is one. */
export function lastSaveOf(scope: Scope, workspace: WorkspaceRow, taskId: number): SubmissionRow | undefined {
  if (workspace.lastTaskId !== taskId) return undefined;
  return submissionsOf(scope, { id: taskId }).findLast(
    ({ source, commitId }) => (source ?? commitId) === workspace.lastPin,
  );
}

/** Where a task's work in a workspace begins. What it saved there before is part of it, until that has landed. */
export function handOverFor(scope: Scope, workspace: WorkspaceRow, taskId: number): HandOver {
  const saved = lastSaveOf(scope, workspace, taskId);
  const own = saved ? submissionsOf(scope, { id: taskId }) : [];
  const hasLanded = own.some(({ number, state }) => saved && number >= saved.number && state === "landed");
  return saved && !hasLanded ? { commit: startOf(scope, workspace, saved) } : afterLastSave(workspace);
}

function isStillWanted(scope: Scope, submission: SubmissionRow, agentName: string): boolean {
  const { state, isCurrent, taskId } = submission;
  const task = taskById(scope, taskId);
  if (state === "landed" || !isCurrent) return false;
  if (task?.status === "IN_PROGRESS") return task.ownerName === agentName;
  return isOnItsWay(submission) || (task?.status === "OPEN" && state !== "withdrawn");
}

/** Where all that an agent has yet to land begins: after the last work of its that has landed, or is not wanted. */
export function handOverOfUnlanded(scope: Scope, workspace: WorkspaceRow): HandOver {
  let handOver = afterLastSave(workspace);
  for (let before = Number.MAX_SAFE_INTEGER; workspace.lastPin; ) {
    const saved = submissionSavedFrom(scope, handOver.commit, before);
    if (!saved || !isStillWanted(scope, saved, workspace.agentName)) break;
    [handOver, before] = [{ commit: startOf(scope, workspace, saved) }, saved.id];
  }
  return handOver;
}
