import type { Scope } from "../context/context";
import { components, type Edge } from "./graph";

export interface Track {
  /** Its tasks that no unfinished task waits for. */
  goals: string[];
  size: number;
  readyCount: number;
}

const UNFINISHED = "t.workstream_id = ? AND t.status IN ('OPEN', 'IN_PROGRESS')";

/** The groups of unfinished tasks that can go on apart from one another, largest first. */
export function findTracks({ store, workstream }: Scope): Track[] {
  const tasks = store.many<{ id: number; name: string; isOpen: number }>(
    "'id', id, 'name', name, 'isOpen', status = 'OPEN'",
    `tasks t WHERE ${UNFINISHED}`,
    workstream.id,
  );
  const waits = store.many<Edge>(
    "'taskId', task_id, 'blockerId', blocker_id",
    `tasks t JOIN edges ON task_id = t.id WHERE ${UNFINISHED}`,
    workstream.id,
  );
  const setAside = new Set(
    store.column<number>(
      "SELECT id FROM tasks WHERE workstream_id = ? AND status IN ('REJECTED', 'DEFERRED')",
      workstream.id,
    ),
  );
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const edges = waits.filter(({ blockerId }) => byId.has(blockerId));
  const awaited = new Set(edges.map(({ blockerId }) => blockerId));
  const blocked = new Set(
    waits.filter(({ blockerId }) => byId.has(blockerId) || setAside.has(blockerId)).map(({ taskId }) => taskId),
  );
  return components([...Float64Array.from(byId.keys()).sort()], edges)
    .map((ids) => ({
      goals: ids.filter((id) => !awaited.has(id)).map((id) => byId.get(id)?.name ?? ""),
      size: ids.length,
      readyCount: ids.filter((id) => byId.get(id)?.isOpen && !blocked.has(id)).length,
    }))
    .sort((a, b) => b.size - a.size);
}
