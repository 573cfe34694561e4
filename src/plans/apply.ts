import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import type { Edge } from "../tasks/graph";
import { closeFinishedGroups } from "../tasks/groups";
import type { PlanRow } from "../tasks/stored-plan";
import { changeTask, type Status } from "../tasks/task";
import { moveTask, type TaskEvent } from "../tasks/transitions";
import type { Difference } from "./compare";
import type { Node } from "./names";
import type { Origin } from "./origin";

const ROWS_AT_ONCE = 1000;
const EVENTS: Partial<Record<Status, TaskEvent>> = { CLOSED: "tick in a plan", REJECTED: "reject", DEFERRED: "defer" };

// One statement for many rows is several times faster than one for each.
function inBatches<Item>(items: Item[], toRow: (item: Item) => unknown, write: (json: string) => void): void {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE)
    write(JSON.stringify(items.slice(start, start + ROWS_AT_ONCE).map(toRow)));
}

/** Writes a difference, in the action that is open. */
export function applyDifference(scope: Scope, from: string, origin: Origin, difference: Difference): void {
  const { stored, planned, added, updated, linked, unlinked } = difference;
  const { store, workstream } = scope;
  const planChanges = stored ? changedFields(stored, origin) : origin;
  if (planned.length === 0 || added.size + updated.size + Object.keys(planChanges).length === 0) return;
  const counts = { added: added.size, updated: updated.size };
  logEvent(
    scope,
    "task.imported",
    `Imported ${from}: ${plural(added.size, "new task")}, ${updated.size} updated`,
    counts,
  );

  const now = scope.now();
  const { id: planId } = stored
    ? store.update<PlanRow>("plans", stored, planChanges)
    : store.insert<PlanRow>("plans", { ...origin, workstreamId: workstream.id, createdAt: now });
  for (const { row } of planned) if (row && row.planId !== planId) changeTask(scope, row, { planId });
  const ids = new Map<string, number>();
  inBatches(
    [...added],
    ([
      { name },
      { title, description = "", status, impact = 50, effortDays = 1, files = "[]", role, checkCommand, isGroup },
    ]) => [name, title, description, status, impact, effortDays, files, role, checkCommand, isGroup],
    (json) => {
      const rows = store.all<{ id: number; name: string }>(
        `INSERT INTO tasks (workstream_id, plan_id, created_at, updated_at,
           name, title, description, status, impact, effort_days, files, role, check_command, is_group)
         SELECT ?, ?, ?, ?, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7,
           value->>8, value->>9
         FROM json_each(?) RETURNING id, name`,
        ...[workstream.id, planId, now, now, json],
      );
      for (const { id, name } of rows) ids.set(name, id);
    },
  );

  for (const [row, { status, ...changes }] of updated) {
    const changed = changeTask(scope, row, changes);
    const event = status && EVENTS[status];
    if (!event) continue;
    moveTask(scope, changed, event);
    const word = status.toLowerCase();
    logEvent(scope, `task.${word}`, `${row.name} is ${word} in ${from}`, { task: row.name });
  }

  const idOf = ({ row, name }: Node): number | undefined => row?.id ?? ids.get(name);
  const toPair = ({ taskId, blockerId }: Edge<Node>): unknown => [idOf(taskId), idOf(blockerId)];
  const pairs = "SELECT value->>0, value->>1 FROM json_each(?)";
  inBatches(unlinked, toPair, (json) => store.run(`DELETE FROM edges WHERE (task_id, blocker_id) IN (${pairs})`, json));
  inBatches(linked, toPair, (json) => store.run(`INSERT INTO edges (task_id, blocker_id) ${pairs}`, json));
  closeFinishedGroups(scope);
}
