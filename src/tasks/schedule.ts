import type { Scope } from "../context/context";
import { allEdges } from "./edges";
import { filesOverlap } from "./files";
import { blockersFirst, type Edge, neighboursIn } from "./graph";
import { IS, selectTasks } from "./queries";
import { type TaskRow, tasksWhere } from "./task";

export type Candidate = Pick<TaskRow, "id" | "name" | "impact" | "effortDays" | "files" | "role" | "attempts">;

/** For each task, the effort of the longest chain that starts with it and goes on through what waits for it. */
export function chainEfforts(tasks: Pick<TaskRow, "id" | "effortDays">[], edges: Edge[]): Map<number, number> {
  const efforts = new Map(tasks.map(({ id, effortDays }) => [id, effortDays]));
  const dependents = neighboursIn(edges, "down");
  const chains = new Map<number, number>();
  for (const id of blockersFirst([...efforts.keys()], edges).reverse()) {
    const longest = dependents(id).reduce((most, other) => Math.max(most, chains.get(other) ?? 0), 0);
    chains.set(id, (efforts.get(id) ?? 0) + longest);
  }
  return chains;
}

/** The longest chain first, then the best ROI, then the oldest. */
export const inStartingOrder = (ready: Candidate[], chains: Map<number, number>): Candidate[] =>
  ready.toSorted(
    (a, b) =>
      (chains.get(b.id) ?? 0) - (chains.get(a.id) ?? 0) ||
      b.impact / b.effortDays - a.impact / a.effortDays ||
      a.id - b.id,
  );

/** The first `count` that overlap neither the files in use nor each other. */
export function withoutOverlaps(candidates: Candidate[], inUse: string[], count: number): Candidate[] {
  const [chosen, taken]: [Candidate[], string[]] = [[], [...inUse]];
  for (const task of candidates) {
    if (chosen.length >= count) break;
    const files: string[] = JSON.parse(task.files);
    if (filesOverlap(files, taken)) continue;
    chosen.push(task);
    taken.push(...files);
  }
  return chosen;
}

const WAITS_FOR_LANDING =
  "EXISTS (SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.landing IN ('pending', 'failed'))";

/** The ready tasks whose blockers' work has landed, in the order in which to start them. */
export function startableTasks(scope: Scope): Candidate[] {
  const { store, workstream } = scope;
  return store.read(() => {
    const ready = store.all<Candidate>(
      `SELECT id, name, impact, effort_days, files, role, attempts FROM tasks t WHERE workstream_id = ? AND ${IS.ready} AND NOT ${WAITS_FOR_LANDING}`,
      workstream.id,
    );
    if (ready.length < 2) return ready;
    const open = store.all<Candidate>(
      "SELECT id, effort_days FROM tasks WHERE workstream_id = ? AND status = 'OPEN'",
      workstream.id,
    );
    return inStartingOrder(ready, chainEfforts(open, allEdges(scope, "status = 'OPEN'")));
  });
}

/** The globs of the tasks in progress, and of those whose work has yet to land. */
export function filesInUse(scope: Scope): string[] {
  const waiting = tasksWhere(scope, "landing = 'pending' AND +status = 'CLOSED'");
  return [...selectTasks(scope, "inProgress", 0), ...waiting].flatMap(({ files }) => JSON.parse(files));
}
