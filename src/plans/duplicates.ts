import { MAX_TASK_ID_LENGTH } from "../base/limits";
import type { Plan, PlanTask, Reference } from "./plan";

/**
 * Other tools let an id be used twice, mostly after a merge. Among the given tasks, a second with the same title is
 * the same task, and is skipped. One with another title gets a suffix, and links to that id go to the first.
 */
export function separateDuplicates(plan: Plan, tasks: PlanTask[]): void {
  const ids = new Set(tasks.map(({ id }) => id));
  if (ids.size === tasks.length) return;
  const seen = new Map<string, { first: PlanTask; count: number }>();
  const originals = new Map<Reference | PlanTask, PlanTask>();
  for (const task of tasks) {
    const { id } = task;
    if (id === undefined) continue;
    const earlier = seen.get(id);
    const place = task.file ?? `line ${task.line}`;
    if (!earlier) seen.set(id, { first: task, count: 1 });
    else if (earlier.first.fields.title === task.fields.title) {
      if (task.status === "CLOSED") earlier.first.status = "CLOSED";
      originals.set(task, earlier.first);
      plan.warnings.add("Tasks that are there twice were read once", `${id} (${place})`);
    } else {
      while (ids.has(task.id)) task.id = `${id.slice(0, MAX_TASK_ID_LENGTH - 8)}_${++earlier.count}`;
      ids.add(task.id);
      plan.warnings.add("Ids that are used twice were changed", `${id} -> ${task.id} (${place})`);
    }
  }
  if (originals.size === 0) return;
  plan.tasks = plan.tasks.filter((task) => !originals.has(task));
  plan.skipped += originals.size;
  for (const task of plan.tasks) {
    task.after = task.after.map((link) => originals.get(link) ?? link);
    task.parents = task.parents.map((link) => originals.get(link) ?? link);
  }
}
