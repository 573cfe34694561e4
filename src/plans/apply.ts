import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import { refuseLowerBar } from "../tasks/bar";
import { insertTasks, replaceEdges } from "../tasks/bulk";
import type { Edge } from "../tasks/graph";
import { closeFinishedGroups } from "../tasks/groups";
import type { PlanRow } from "../tasks/stored-plan";
import { changeTask, type Status } from "../tasks/task";
import { moveTask, type TaskEvent } from "../tasks/transitions";
import type { Difference } from "./compare";
import type { Node } from "./names";
import type { Origin } from "./origin";

const EVENTS: Partial<Record<Status, TaskEvent>> = { CLOSED: "tick in a plan", REJECTED: "reject", DEFERRED: "defer" };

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

  const { id: planId } = stored
    ? store.update<PlanRow>("plans", stored, planChanges)
    : store.insert<PlanRow>("plans", { ...origin, workstreamId: workstream.id, createdAt: scope.now() });
  for (const { row } of planned) if (row && row.planId !== planId) changeTask(scope, row, { planId });
  const ids = insertTasks(scope, planId, [...added]);

  for (const [row, { status, ...changes }] of updated) {
    refuseLowerBar(scope, row, changes);
    const changed = changeTask(scope, row, changes);
    const event = status && EVENTS[status];
    if (!event) continue;
    moveTask(scope, changed, event);
    const word = status.toLowerCase() as "closed" | "rejected" | "deferred";
    logEvent(scope, `task.${word}`, `${row.name} is ${word} in ${from}`, { task: row.name });
  }

  const idOf = ({ row, name }: Node): number | undefined => row?.id ?? ids.get(name);
  const toPair = ({ taskId, blockerId }: Edge<Node>): unknown => [idOf(taskId), idOf(blockerId)];
  replaceEdges(scope, unlinked, linked, toPair);
  closeFinishedGroups(scope);
}
