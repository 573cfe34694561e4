import type { Scope } from "../context/context";
import { Components } from "./graph";

export interface Track {
  /** Its tasks that no unfinished task waits for. */
  goals: string[];
  size: number;
  readyCount: number;
}

const UNFINISHED = "t.workstream_id = ? AND t.status IN ('OPEN', 'IN_PROGRESS')";

/** The groups of unfinished tasks that can go on apart from one another, largest first. */
export function findTracks({ store, workstream }: Scope): Track[] {
  const [ids, names, mayStart] = store.columns<[number[], string[], number[]]>(
    ["id", "name", "status = 'OPEN' AND needs_person IS NULL AND NOT is_group"],
    `(SELECT id, name, status, needs_person, is_group FROM tasks t WHERE ${UNFINISHED} ORDER BY id)`,
    workstream.id,
  );
  const [waiters, blockers] = store.columns<[number[], number[]]>(
    ["task_id", "blocker_id"],
    `tasks t JOIN edges ON task_id = t.id WHERE ${UNFINISHED}`,
    workstream.id,
  );
  const setAsideSql = "SELECT id FROM tasks WHERE workstream_id = ? AND status IN ('REJECTED', 'DEFERRED')";
  const setAside = new Set(store.column<number>(setAsideSql, workstream.id));
  const places = new Map<number | undefined, number>();
  ids.forEach((id, place) => void places.set(id, place));

  const components = new Components(ids.length);
  const [isAwaited, isBlocked] = [new Uint8Array(ids.length), new Uint8Array(ids.length)];
  blockers.forEach((blockerId, index) => {
    const waiter = places.get(waiters[index]);
    const blocker = places.get(blockerId);
    if (waiter === undefined) return;
    if (blocker !== undefined || setAside.has(blockerId)) isBlocked[waiter] = 1;
    if (blocker === undefined) return;
    isAwaited[blocker] = 1;
    components.join(waiter, blocker);
  });

  const tracks = new Map<number, Track>();
  names.forEach((name, place) => {
    const root = components.rootOf(place);
    const track = tracks.get(root) ?? { goals: [], size: 0, readyCount: 0 };
    tracks.set(root, track);
    track.size++;
    if (!isAwaited[place]) track.goals.push(name);
    if (mayStart[place] && !isBlocked[place]) track.readyCount++;
  });
  return [...tracks.values()].sort((a, b) => b.size - a.size);
}
