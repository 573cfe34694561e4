import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { changeTask, type TaskRow } from "./task";
import { moveTask } from "./transitions";

// What waits for a group builds on its children's work, so the group closes only once that has landed.
const IS_DONE = `t.is_group AND t.status = 'OPEN' AND NOT EXISTS (SELECT 1 FROM edges e JOIN tasks b ON b.id = e.blocker_id
  WHERE e.task_id = t.id AND (b.status != 'CLOSED' OR b.landing IN ('pending', 'failed')))`;

const doneGroupsAbove = ({ store }: Scope, { id }: TaskRow): TaskRow[] =>
  store.all(`SELECT t.* FROM edges JOIN tasks t ON t.id = task_id WHERE blocker_id = ? AND ${IS_DONE}`, id);

/** Closes the groups whose children are all done, in the action that is open. With `child`, it looks only above that. */
export function closeFinishedGroups(scope: Scope, child?: TaskRow): TaskRow[] {
  const everywhere = `SELECT * FROM tasks t INDEXED BY open_groups WHERE workstream_id = ? AND ${IS_DONE}`;
  const groups = child ? doneGroupsAbove(scope, child) : scope.store.all<TaskRow>(everywhere, scope.workstream.id);
  const seen = new Set(groups.map(({ id }) => id));
  for (const group of groups) {
    changeTask(scope, moveTask(scope, group, "parts done"), { evidence: "All its parts are done" });
    logEvent(scope, "group.closed", `Closed ${group.name}, since all its parts are done`, { task: group.name });
    for (const above of doneGroupsAbove(scope, group)) {
      if (!seen.has(above.id)) groups.push(above);
      seen.add(above.id);
    }
  }
  return groups;
}
