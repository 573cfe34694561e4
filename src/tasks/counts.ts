import type { Scope } from "../context/context";
import { IS } from "./queries";
import { type Status, type TaskRow, tasksWhere } from "./task";

export function countByStatus({ store, workstream }: Scope): Record<Status | "all", number> {
  const counts = { OPEN: 0, IN_PROGRESS: 0, CLOSED: 0, REJECTED: 0, DEFERRED: 0, all: 0 };
  const sql = "SELECT status, count(*) AS total FROM tasks WHERE workstream_id = ? GROUP BY status";
  for (const { status, total } of store.all<{ status: Status; total: number }>(sql, workstream.id)) {
    counts[status] = total;
    counts.all += total;
  }
  return counts;
}

export const countNeedingPerson = ({ store, workstream }: Scope): number =>
  store.number(`SELECT count(*) FROM tasks t WHERE workstream_id = ? AND ${IS.needsPerson}`, workstream.id);

export const hasUnfinishedTasks = (scope: Scope): boolean =>
  tasksWhere(scope, "status IN ('OPEN', 'IN_PROGRESS') LIMIT 1").length > 0;

export const allStatuses = ({ store, workstream }: Scope): Pick<TaskRow, "name" | "status">[] =>
  store.all("SELECT name, status FROM tasks WHERE workstream_id = ? ORDER BY id", workstream.id);
