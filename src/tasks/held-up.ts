import type { Scope } from "../context/context";
import { type TaskRow, tasksWhere } from "./task";

// A run asks most of these in every round. `attempts > 0` and `+status` make SQLite use a small partial index.

/** The open tasks that have used up their attempts, and are not yet marked as needing a person. */
export const tasksOutOfAttempts = (scope: Scope, mostAttempts: number): TaskRow[] =>
  tasksWhere(scope, "attempts > 0 AND attempts >= ? AND +status = 'OPEN' AND needs_person IS NULL", mostAttempts);

/** The tasks that a run left to a person after fewer attempts than these. */
export const tasksGivenUpBefore = (scope: Scope, mostAttempts: number): TaskRow[] =>
  tasksWhere(scope, "needs_person IS NOT NULL AND given_up AND attempts < ?", mostAttempts);

export const failedTasks = (scope: Scope, mostAttempts: number): TaskRow[] =>
  tasksWhere(scope, "status = 'OPEN' AND (needs_person IS NOT NULL OR attempts >= ?) ORDER BY id", mostAttempts);

/** The tasks that are open again because their work did not land, and that do not yet need a person. */
export const tasksSentBack = (scope: Scope, limit: number): TaskRow[] =>
  tasksWhere(scope, "attempts > 0 AND +status = 'OPEN' AND landing = 'failed' AND needs_person IS NULL LIMIT ?", limit);

export const tasksAwaitingApproval = (scope: Scope): TaskRow[] =>
  tasksWhere(scope, "plan_state = 'proposed' AND +status IN ('OPEN', 'IN_PROGRESS')");

/** The tasks that an agent held when it died, and that nobody has taken since. */
export const tasksLostBy = (scope: Scope, agentName: string): TaskRow[] =>
  tasksWhere(scope, "status = 'OPEN' AND lost_by = ?", agentName);
