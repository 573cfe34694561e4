import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../history/act";
import type { Edge } from "../tasks/graph";
import { changeTask } from "../tasks/task";
import type { Difference } from "./compare";
import type { Node } from "./names";

const ROWS_AT_ONCE = 1000;

// One statement for many rows is several times faster than one for each.
function inBatches<Item>(items: Item[], toRow: (item: Item) => unknown, write: (json: string) => void): void {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE)
    write(JSON.stringify(items.slice(start, start + ROWS_AT_ONCE).map(toRow)));
}

/** Writes a difference, in the action that is open. */
export function applyDifference(scope: Scope, from: string, { added, updated, linked, unlinked }: Difference): void {
  if (added.size + updated.size === 0) return;
  const { store, workstream } = scope;
  const counts = { added: added.size, updated: updated.size };
  logEvent(
    scope,
    "task.imported",
    `Imported ${from}: ${plural(added.size, "new task")}, ${updated.size} updated`,
    counts,
  );

  const now = scope.now();
  const ids = new Map<string, number>();
  inBatches(
    [...added],
    ([
      { name },
      { title, description = "", status, impact = 50, effortDays = 1, files = "[]", role, checkCommand },
    ]) => [name, title, description, status, impact, effortDays, files, role, checkCommand],
    (json) => {
      const rows = store.all<{ id: number; name: string }>(
        `INSERT INTO tasks (workstream_id, created_at, updated_at,
           name, title, description, status, impact, effort_days, files, role, check_command)
         SELECT ?, ?, ?, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7, value->>8
         FROM json_each(?) RETURNING id, name`,
        ...[workstream.id, now, now, json],
      );
      for (const { id, name } of rows) ids.set(name, id);
    },
  );

  for (const [row, changes] of updated) {
    changeTask(scope, row, changes);
    if (!changes.status) continue;
    const word = changes.status.toLowerCase();
    logEvent(scope, `task.${word}`, `${row.name} is ${word} in ${from}`, { task: row.name });
  }

  const idOf = ({ row, name }: Node): number | undefined => row?.id ?? ids.get(name);
  const toPair = ({ taskId, blockerId }: Edge<Node>): unknown => [idOf(taskId), idOf(blockerId)];
  const pairs = "SELECT value->>0, value->>1 FROM json_each(?)";
  inBatches(unlinked, toPair, (json) => store.run(`DELETE FROM edges WHERE (task_id, blocker_id) IN (${pairs})`, json));
  inBatches(linked, toPair, (json) => store.run(`INSERT INTO edges (task_id, blocker_id) ${pairs}`, json));
}
