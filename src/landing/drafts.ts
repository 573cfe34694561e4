import { lookUpAgent } from "../agents/agent";
import { isReadOnly } from "../agents/roles";
import { messageOf } from "../base/errors";
import type { Scope } from "../context/context";
import { brokenLineOf } from "../hosts/failures";
import { claimsOf, settledClaimsOf } from "../tasks/queries";
import { addSubmission } from "../tasks/submission-transitions";
import { type SubmissionRow, submissionsOf, unlandedSubmission } from "../tasks/submissions";
import { type TaskRow, taskById } from "../tasks/task";
import { lookUpWorkspace, sharesHistory, type WorkspaceRow, withWorkspace } from "../workspaces/workspace";
import { holdsTask, holdWork, markSaved, readHolding } from "./work";

/** Whether what is written there can be a task's work. */
export const canSubmit = (scope: Scope, { backend, agentName }: WorkspaceRow): boolean =>
  sharesHistory({ backend }) && !isReadOnly(lookUpAgent(scope, agentName));

/** Saves a task's unfinished work, if there is any that is new. The task may be gone. The caller holds the workspace's lock. */
export async function saveDraft(
  scope: Scope,
  workspace: WorkspaceRow,
  taskId: number,
  reason: string,
  isOvertaken = false,
): Promise<SubmissionRow | undefined> {
  if (!canSubmit(scope, workspace) || !holdsTask(scope, workspace, { id: taskId })) return undefined;
  const { agentName, workstreamId, lastPin } = workspace;
  const task = { id: taskId, workstreamId, title: taskById(scope, taskId)?.title ?? `Unfinished work of ${agentName}` };
  const holding = await readHolding(scope, workspace, task);
  const { work, files } = holding;
  if (!work || files === lastPin) return undefined;
  const saved = await holdWork(scope, workspace, holding);
  // It is no action: undo takes back what someone meant, and never work.
  return scope.store.write(() => {
    markSaved(scope, workspace, taskId, holding);
    const original = saved.source ?? work.commit;
    if (submissionsOf(scope, task).some(({ source, commitId }) => (source ?? commitId) === original)) return undefined;
    const kind = isOvertaken || taskById(scope, taskId)?.status === "CLOSED" ? "late" : "draft";
    return addSubmission(scope, task, kind, { ...saved, reason });
  });
}

/** Saves what an agent has written since its task was taken from it, lest that land with its next. The caller holds the lock. */
export async function saveStoppedWork(scope: Scope, workspace: WorkspaceRow): Promise<SubmissionRow | undefined> {
  const { stoppedTaskId, agentName } = workspace;
  if (stoppedTaskId === null || settledClaimsOf(scope, agentName).length > 0) return undefined;
  // The task goes on from another agent's work, which this must not replace.
  const isOvertaken = (unlandedSubmission(scope, { id: stoppedTaskId })?.agentName ?? agentName) !== agentName;
  const reason = "it was written after the task was taken from its agent";
  return saveDraft(scope, workspace, stoppedTaskId, reason, isOvertaken);
}

/** Saves the unfinished work of an agent that is gone or has stopped, so that any agent can go on from it. */
export async function saveClaims(
  scope: Scope,
  agentName: string,
  reason: string,
  tasks: TaskRow[] = claimsOf(scope, agentName),
): Promise<void> {
  if (!lookUpWorkspace(scope, agentName)) return;
  for (const task of tasks) {
    await withWorkspace(scope, agentName, (workspace) => saveDraft(scope, workspace, task.id, reason)).catch(
      (error) => {
        // It can be saved once the line is back, and whoever goes on with the task should start from it.
        if (brokenLineOf(error)) throw error;
        scope.warn(
          `The work on ${task.name} stays in the workspace of ${agentName}, but could not be saved: ${messageOf(error)}`,
        );
      },
    );
  }
}
