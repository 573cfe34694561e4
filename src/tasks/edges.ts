import { MusterError, step } from "../base/errors";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { type Edge, type Neighbours, pathTo, reach } from "./graph";
import { closeFinishedGroups } from "./groups";
import { findTask, type Status, type TaskChange, type TaskRow, toTask } from "./task";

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

export const allEdges = ({ store, workstream }: Scope): Edge[] =>
  store.all(
    "SELECT task_id, blocker_id FROM tasks t JOIN edges ON task_id = t.id WHERE workstream_id = ?",
    workstream.id,
  );

export const dependentIds =
  ({ store }: Scope): Neighbours =>
  (id) =>
    store.column<number>("SELECT task_id FROM edges WHERE blocker_id = ?", id);

/** "a -> b -> a", with the middle of a long loop left out. */
export function describeLoop(names: string[]): string {
  const shown = names.length > 20 ? [...names.slice(0, 10), `(${names.length - 15} more)`, ...names.slice(-5)] : names;
  return shown.join(" -> ");
}

function refuseCycles(scope: Scope, task: TaskRow, blockers: TaskRow[]): void {
  const downstream = reach(task.id, dependentIds(scope));
  const culprit = blockers.find((blocker) => downstream.has(blocker.id));
  if (!culprit) return;
  const loop = [task.id, ...pathTo(culprit.id, downstream).reverse()];
  const names = loop.flatMap((id) => scope.store.column<string>("SELECT name FROM tasks WHERE id = ?", id));
  const message = `That would make a cycle, in which each task waits for the next: ${describeLoop(names)}`;
  const [, from, to] = names;
  const next = to
    ? step("break the loop first", `mu task unblock ${from} --by ${to}`)
    : step("see its blockers", `mu task show ${from}`);
  throw new MusterError("CycleError", message, [next]);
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

export function changeBlockers(scope: Scope, reference: string, names: string[], mode: EdgeMode): BlockersChange {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const { added, removed } = setEdges(scope, task, names, mode);
    if (added.length > 0)
      logEvent(scope, "task.blocked", `${task.name} waits for ${listSome(added)}`, {
        task: task.name,
        blockers: added,
      });
    if (removed.length > 0) {
      logEvent(scope, "task.unblocked", `${task.name} no longer waits for ${listSome(removed)}`, {
        task: task.name,
        blockers: removed,
      });
      closeFinishedGroups(scope);
    }
    return {
      task: toTask(scope, findTask(scope, reference)),
      blockers: blockersOf(scope, task).map(toNeighbour),
      changed: added.length + removed.length > 0,
    };
  });
}
