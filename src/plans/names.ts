import { groupBy } from "../base/list";
import { checkTaskId, idFromTitle } from "../tasks/fields";
import type { TaskRow } from "../tasks/task";
import { atLine, inFile, PlanError, type PlanTask } from "./plan";

/** A task of the plan, of the workstream, or of both. */
export interface Node {
  name: string;
  title: string;
  /** The id that its title gives, when another plan's task had taken that. */
  takenName?: string;
  planned?: PlanTask;
  row?: TaskRow;
}

export type PlannedNode = Node & { planned: PlanTask };

const slugOf = (title: string): string => idFromTitle(title, () => false);

/** The ids that the plan itself gives. */
function givenIds(tasks: PlanTask[]): Set<string> {
  const owners = new Map<string, PlanTask>();
  for (const task of tasks) {
    const { id, line, file } = task;
    if (id === undefined) continue;
    const name = id.normalize();
    const owner = owners.get(name);
    inFile(file, () => {
      atLine(line, () => checkTaskId(name));
      if (!owner) return;
      const place = owner.file === file ? `line ${owner.line}` : owner.file;
      throw new PlanError(line, `The id ${name} is also that of ${place}: change one`);
    });
    owners.set(name, task);
  }
  return new Set(owners.keys());
}

/**
 * Gives each task of a plan its id, which is the same at every import, and the row that has that id. An id that is made
 * from a title is never that of a row outside `matchable`.
 */
export function nameTasks(tasks: PlanTask[], rows: Map<string, TaskRow>, matchable: Set<TaskRow>): PlannedNode[] {
  const used = givenIds(tasks);
  // Last first, so that equal titles take their rows in order.
  const byTitle = groupBy([...matchable].filter(({ name }) => !used.has(name)).reverse(), ({ title }) => title);
  // Remembering the suffixes that were tried keeps many equal titles linear.
  const tried = new Map<string, number>();
  const derive = (title: string, slug: string): string => {
    const isTaken = (id: string): boolean => {
      tried.set(slug, (tried.get(slug) ?? 0) + 1);
      const row = rows.get(id);
      return used.has(id) || (row !== undefined && !(matchable.has(row) && slugOf(row.title) === slug));
    };
    return tried.has(slug) || isTaken(slug) ? idFromTitle(title, isTaken, (tried.get(slug) ?? 0) + 1) : slug;
  };
  const known = tasks.map(({ id, fields }) => id?.normalize() ?? byTitle.get(fields.title)?.pop()?.name);
  for (const name of known) if (name !== undefined) used.add(name);
  return tasks.map((planned, index) => {
    const { title } = planned.fields;
    const slug = planned.id === undefined ? slugOf(title) : undefined;
    const name = known[index] ?? derive(title, slug ?? "");
    used.add(name);
    return { name, title, takenName: slug === name ? undefined : slug, planned, row: rows.get(name) };
  });
}
