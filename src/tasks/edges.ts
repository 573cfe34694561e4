import { MusterError, type NextStep, step } from "../base/errors";
import { listSome } from "../base/text";
import type { Context, Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { type Edge, findCycle, type Neighbours, pathTo, reach } from "./graph";
import { closeFinishedGroups } from "./groups";
import { findTask, type Status, type TaskChange, type TaskRow, taskById, toTask } from "./task";

export interface Neighbour {
  name: string;
  status: Status;
}

export const toNeighbour = ({ name, status }: TaskRow): Neighbour => ({ name, status });

export const blockersOf = ({ store }: Scope, task: TaskRow): TaskRow[] =>
  store.all("SELECT t.* FROM edges JOIN tasks t ON t.id = blocker_id WHERE task_id = ? ORDER BY t.id", task.id);

export const openBlockersOf = (scope: Scope, task: TaskRow): TaskRow[] =>
  blockersOf(scope, task).filter((blocker) => blocker.status !== "CLOSED");

export const dependentsOf = ({ store }: Scope, task: TaskRow): TaskRow[] =>
  store.all("SELECT t.* FROM edges JOIN tasks t ON t.id = task_id WHERE blocker_id = ? ORDER BY t.id", task.id);

/** The edges of the workstream's tasks, or of those that pass a test in SQL. */
export function allEdges({ store, workstream }: Scope, test = "true"): Edge[] {
  const sql = `SELECT task_id, blocker_id FROM tasks t JOIN edges ON task_id = t.id WHERE workstream_id = ? AND ${test}`;
  return store.all(sql, workstream.id);
}

export const dependentIds =
  ({ store }: Scope): Neighbours =>
  (id) =>
    store.column<number>("SELECT task_id FROM edges WHERE blocker_id = ?", id);

/** "a -> b -> a", with the middle of a long loop left out. */
export function describeLoop(names: string[]): string {
  const shown = names.length > 20 ? [...names.slice(0, 10), `(${names.length - 15} more)`, ...names.slice(-5)] : names;
  return shown.join(" -> ");
}

const namesOf = (context: Context, ids: number[]): string[] => ids.flatMap((id) => taskById(context, id)?.name ?? []);

function cycleError(doing: string, names: string[], next: NextStep): MusterError {
  const message = `${doing} would make a cycle, in which each task waits for the next: ${describeLoop(names)}`;
  return new MusterError("CycleError", message, [next]);
}

/** For a change that has written edges by other means than the task verbs. Throwing rolls it back. */
export function refuseAnyCycle(context: Context, doing: string): void {
  const loop = findCycle(context.store.all<Edge>("SELECT task_id, blocker_id FROM edges"));
  if (loop) throw cycleError(doing, namesOf(context, loop), step("see the graph", "mu task tree"));
}

function refuseCycles(scope: Scope, task: TaskRow, blockers: TaskRow[]): void {
  const downstream = reach(task.id, dependentIds(scope));
  const culprit = blockers.find((blocker) => downstream.has(blocker.id));
  if (!culprit) return;
  const names = namesOf(scope, [task.id, ...pathTo(culprit.id, downstream).reverse()]);
  const [, from, to] = names;
  const next = to
    ? step("break the loop first", `mu task unblock ${from} --by ${to}`)
    : step("see its blockers", `mu task show ${from}`);
  throw cycleError("That", names, next);
}

export type EdgeMode = "add" | "remove" | "replace";

/** Gives the names of the blockers that it added and removed. */
export function setEdges(
  scope: Scope,
  task: TaskRow,
  names: string[],
  mode: EdgeMode,
): { added: string[]; removed: string[] } {
  const named = new Map(names.map((name) => findTask(scope, name)).map((blocker) => [blocker.id, blocker]));
  const present = new Map(blockersOf(scope, task).map((blocker) => [blocker.id, blocker]));
  const added = mode === "remove" ? [] : [...named.values()].filter(({ id }) => !present.has(id));
  const removed = mode === "add" ? [] : [...present.values()].filter(({ id }) => named.has(id) === (mode === "remove"));
  if (added.length > 0) refuseCycles(scope, task, added);
  for (const { id } of removed) scope.store.run("DELETE FROM edges WHERE task_id = ? AND blocker_id = ?", task.id, id);
  for (const { id } of added) scope.store.run("INSERT INTO edges (task_id, blocker_id) VALUES (?, ?)", task.id, id);
  return { added: added.map(({ name }) => name), removed: removed.map(({ name }) => name) };
}

export interface BlockersChange extends TaskChange {
  blockers: Neighbour[];
}

export const withBlockers = (scope: Scope, task: TaskRow, changed: boolean): BlockersChange => ({
  task: toTask(scope, task),
  blockers: blockersOf(scope, task).map(toNeighbour),
  changed,
});

export function changeBlockers(scope: Scope, reference: string, names: string[], mode: EdgeMode): BlockersChange {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const { added, removed } = setEdges(scope, task, names, mode);
    const log = (type: "task.blocked" | "task.unblocked", words: string, blockers: string[]): unknown =>
      logEvent(scope, type, `${task.name} ${words} ${listSome(blockers)}`, { task: task.name, blockers });
    if (added.length > 0) log("task.blocked", "waits for", added);
    if (removed.length > 0) {
      log("task.unblocked", "no longer waits for", removed);
      closeFinishedGroups(scope);
    }
    return withBlockers(scope, findTask(scope, reference), added.length + removed.length > 0);
  });
}
