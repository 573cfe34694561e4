import type { Scope } from "../context/context";
import type { TaskRow } from "./task";

// For an import. One statement for many rows is several times faster than one for each.

const ROWS_AT_ONCE = 1000;

function* inBatches<Item>(items: Item[], toRow: (item: Item) => unknown): Generator<string> {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE)
    yield JSON.stringify(items.slice(start, start + ROWS_AT_ONCE).map(toRow));
}

export const allTasks = ({ store, workstream }: Scope): TaskRow[] =>
  store.all("SELECT * FROM tasks WHERE workstream_id = ?", workstream.id);

type NewTask = [{ name: string }, Partial<TaskRow>];

function toValues([{ name }, fields]: NewTask): unknown[] {
  const { title, description = "", status, impact = 50, effortDays = 1, files = "[]" } = fields;
  return [
    name,
    title,
    description,
    status,
    impact,
    effortDays,
    files,
    fields.role,
    fields.checkCommand,
    fields.isGroup,
  ];
}

/** Gives the new ids by name. */
export function insertTasks({ store, workstream, now }: Scope, planId: number, tasks: NewTask[]): Map<string, number> {
  const sql = `INSERT INTO tasks (workstream_id, plan_id, created_at, updated_at,
      name, title, description, status, impact, effort_days, files, role, check_command, is_group)
    SELECT ?, ?, ?, ?, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7,
      value->>8, value->>9
    FROM json_each(?) RETURNING id, name`;
  const createdAt = now();
  const ids = new Map<string, number>();
  for (const json of inBatches(tasks, toValues))
    for (const { id, name } of store.all<TaskRow>(sql, workstream.id, planId, createdAt, createdAt, json))
      ids.set(name, id);
  return ids;
}

/** `toPair` gives the ids of an edge's task and of its blocker. */
export function replaceEdges<Edge>(
  { store }: Scope,
  removed: Edge[],
  added: Edge[],
  toPair: (edge: Edge) => unknown,
): void {
  const pairs = "SELECT value->>0, value->>1 FROM json_each(?)";
  for (const json of inBatches(removed, toPair))
    store.run(`DELETE FROM edges WHERE (task_id, blocker_id) IN (${pairs})`, json);
  for (const json of inBatches(added, toPair)) store.run(`INSERT INTO edges (task_id, blocker_id) ${pairs}`, json);
}
