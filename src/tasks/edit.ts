import { MusterError, step, usageError } from "../base/errors";
import { excerpt } from "../base/text";
import { localName, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import { refuseLowerBar } from "./bar";
import { type BlockersChange, dependentsOf, type Neighbour, setEdges, toNeighbour, withBlockers } from "./edges";
import { checkTaskId, idFromTitle, type TaskFields, toColumns } from "./fields";
import { closeFinishedGroups } from "./groups";
import { changeTask, findTask, lookUpTask, type TaskChange, type TaskEdit, type TaskRow, toTask } from "./task";
import { moveTask } from "./transitions";

export interface TaskInput extends TaskFields {
  blockedBy?: string[];
}

export function addTask(scope: Scope, id: string | undefined, input: TaskInput & { title: string }): BlockersChange {
  const columns = toColumns(input);
  const givenName = id === undefined ? undefined : localName(scope, id).normalize();
  if (givenName !== undefined) checkTaskId(givenName);
  return act(scope, () => {
    const name = givenName ?? idFromTitle(input.title, (candidate) => lookUpTask(scope, candidate) !== undefined);
    const existing = lookUpTask(scope, name);
    const now = scope.now();
    const task =
      existing ??
      scope.store.insert<TaskRow>("tasks", {
        ...columns,
        name,
        workstreamId: scope.workstream.id,
        createdAt: now,
        updatedAt: now,
      });
    const { added } = setEdges(scope, task, input.blockedBy ?? [], "add");
    if (!existing) logEvent(scope, "task.added", `Added ${name}: ${excerpt(task.title)}`, { task: name });
    else if (added.length > 0 || Object.keys(changedFields(existing, columns)).length > 0) {
      throw new MusterError("TaskExistsError", `${name} already exists, with other fields: ${excerpt(task.title)}`, [
        step("see it", `mu task show ${name}`),
        step("change it", `mu task update ${name} --title <title>`),
      ]);
    }
    return withBlockers(scope, task, !existing);
  });
}

/** `blockedBy` replaces the task's blockers. */
export function updateTask(scope: Scope, reference: string, input: TaskInput): BlockersChange {
  const columns = toColumns(input);
  if (!input.blockedBy && Object.values(columns).every((value) => value === undefined)) {
    throw usageError("Nothing to update: name a field", step("see the fields", "mu task update --help"));
  }
  return act(scope, () => {
    const task = findTask(scope, reference);
    const changes = changedFields(task, columns) as TaskEdit;
    refuseLowerBar(scope, task, changes);
    const edges = input.blockedBy && setEdges(scope, task, input.blockedBy, "replace");
    const fields = [...Object.keys(changes), ...(edges?.added.length || edges?.removed.length ? ["blockers"] : [])];
    if (fields.length === 0) return withBlockers(scope, task, false);
    logEvent(scope, "task.updated", `Updated ${task.name}: ${fields.join(", ")}`, { task: task.name, fields });
    // A group closes by itself with its children, which would skip a description or a check that it is given now.
    const hasWork = changes.description || changes.checkCommand;
    changeTask(scope, task, hasWork ? { ...changes, isGroup: 0 } : changes);
    if (edges?.removed.length) closeFinishedGroups(scope);
    return withBlockers(scope, findTask(scope, reference), true);
  });
}

export interface Deletion extends TaskChange {
  dryRun: boolean;
  dependents: Neighbour[];
  noteCount: number;
}

export function deleteTask(scope: Scope, reference: string, { yes = false }: { yes?: boolean }): Deletion {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const dependents = dependentsOf(scope, task).map(toNeighbour);
    const noteCount = scope.store.number("SELECT count(*) FROM notes WHERE task_id = ?", task.id);
    if (yes) {
      moveTask(scope, task, "delete");
      logEvent(scope, "task.deleted", `Deleted ${task.name}`, { task: task.name });
      closeFinishedGroups(scope);
    }
    return { task: toTask(scope, task), dependents, noteCount, dryRun: !yes, changed: yes };
  });
}
