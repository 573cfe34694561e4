import type { Scope } from "../context/context";
import { components, type Edge } from "./graph";
import { IS } from "./queries";

export interface Track {
  /** Its tasks that no unfinished task waits for. */
  goals: string[];
  size: number;
  readyCount: number;
}

const UNFINISHED = "IN ('OPEN', 'IN_PROGRESS')";

/** The groups of unfinished tasks that can go on apart from one another, largest first. */
export function findTracks({ store, workstream }: Scope): Track[] {
  const tasks = store.all<{ id: number; name: string; isReady: number }>(
    `SELECT id, name, ${IS.ready} AS is_ready FROM tasks t WHERE workstream_id = ? AND status ${UNFINISHED} ORDER BY id`,
    workstream.id,
  );
  const edges = store.all<Edge>(
    `SELECT task_id, blocker_id FROM tasks t JOIN edges ON task_id = t.id JOIN tasks b ON b.id = blocker_id
     WHERE t.workstream_id = ? AND t.status ${UNFINISHED} AND b.status ${UNFINISHED}`,
    workstream.id,
  );
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const awaited = new Set(edges.map((edge) => edge.blockerId));
  return components([...byId.keys()], edges)
    .map((ids) => ids.flatMap((id) => byId.get(id) ?? []))
    .map((members) => ({
      goals: members.filter(({ id }) => !awaited.has(id)).map(({ name }) => name),
      size: members.length,
      readyCount: members.filter(({ isReady }) => isReady).length,
    }))
    .sort((a, b) => b.size - a.size);
}
