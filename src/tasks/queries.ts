import type { Scope } from "../context/context";
import { blockersOf, dependentsOf, type Neighbour, toNeighbour } from "./edges";
import { type Note, notesOf } from "./notes";
import { type ReviewedSubmission, reviewedSubmissionsOf } from "./reviews";
import { pendingStops } from "./stops";
import { planOf } from "./stored-plan";
import { findTask, STATUSES, type Status, type Task, type TaskRow, tasksWhere, toTask } from "./task";

const HAS_OPEN_BLOCKER =
  "EXISTS (SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.status != 'CLOSED')";

/** SQL tests on a task `t`. */
export const IS = {
  ready: `t.status = 'OPEN' AND t.needs_person IS NULL AND NOT t.is_group AND NOT ${HAS_OPEN_BLOCKER}`,
  blocked: `t.status = 'OPEN' AND t.needs_person IS NULL AND (t.is_group OR ${HAS_OPEN_BLOCKER})`,
  needsPerson: "t.needs_person IS NOT NULL AND +t.status = 'OPEN'",
  inProgress: "t.status = 'IN_PROGRESS'",
  closed: "t.status = 'CLOSED'",
};

const ORDERS = { roi: "impact / effort_days DESC, id", recency: "updated_at DESC, id DESC", age: "id", id: "name" };
export type Sort = keyof typeof ORDERS;
export const SORTS = Object.keys(ORDERS) as Sort[];

/** A limit of zero gives them all. */
export const selectTasks = (scope: Scope, kind: keyof typeof IS, limit: number, sort: Sort = "roi"): TaskRow[] =>
  tasksWhere(scope, `${IS[kind]} ORDER BY ${ORDERS[sort]} LIMIT ?`, limit || -1);

export const nextTasks = (scope: Scope, limit = 1): Task[] =>
  selectTasks(scope, "ready", limit).map((row) => toTask(scope, row));

/** The names of the ready tasks that wait for this one. */
export const readyAfter = ({ store }: Scope, { id }: TaskRow): string[] =>
  store.column(
    `SELECT name FROM edges d JOIN tasks t ON t.id = d.task_id WHERE d.blocker_id = ? AND ${IS.ready} ORDER BY t.id`,
    id,
  );

export interface TaskFilter {
  status?: Status[];
  owner?: string;
  sort?: Sort;
  limit?: number;
}

export function listTasks(scope: Scope, { status, owner, sort = "roi", limit }: TaskFilter): Task[] {
  const test = `status IN (SELECT value FROM json_each(?)) ${owner ? "AND owner_name = ?" : ""}`;
  const values = [JSON.stringify(status ?? STATUSES), ...(owner ? [owner] : [])];
  const rows = tasksWhere(scope, `${test} ORDER BY ${ORDERS[sort]} LIMIT ?`, ...values, limit || -1);
  return rows.map((row) => toTask(scope, row));
}

/** The tasks that someone is working on now. */
export const claimsOf = (scope: Scope, owner: string): TaskRow[] =>
  tasksWhere(scope, "status = 'IN_PROGRESS' AND owner_name = ? ORDER BY claimed_at, id", owner);

/** An agent's claims, less any that it has only just been given back, and so has written nothing for. */
export function settledClaimsOf(scope: Scope, agentName: string): TaskRow[] {
  const stops = pendingStops(scope).filter((stop) => stop.agentName === agentName);
  return claimsOf(scope, agentName).filter(({ id }) => !stops.some(({ taskId }) => taskId === id));
}

export interface TaskDetails {
  task: Task;
  blockers: Neighbour[];
  dependents: Neighbour[];
  notes: Note[];
  /** Oldest first. */
  submissions: ReviewedSubmission[];
  /** When asked for: all that its plan says beside the tasks, of which a brief has only the start. */
  context?: string;
}

export function showTask(scope: Scope, reference: string, options: { context?: boolean } = {}): TaskDetails {
  return scope.store.read(() => {
    const task = findTask(scope, reference);
    return {
      task: toTask(scope, task),
      blockers: blockersOf(scope, task).map(toNeighbour),
      dependents: dependentsOf(scope, task).map(toNeighbour),
      notes: notesOf(scope, task),
      submissions: reviewedSubmissionsOf(scope, task),
      ...(options.context && { context: planOf(scope, task)?.context ?? "" }),
    };
  });
}
