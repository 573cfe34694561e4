import { checkTaskId, idFromTitle } from "../tasks/fields";
import type { TaskRow } from "../tasks/task";
import { atLine, PlanError, type PlanTask } from "./plan";

/** A task of the plan, of the workstream, or of both. */
export interface Node {
  name: string;
  title: string;
  planned?: PlanTask;
  row?: TaskRow;
}

export type PlannedNode = Node & { planned: PlanTask };

const slugOf = (title: string): string => idFromTitle(title, () => false);

/** Gives each task of a plan its id, which is the same at every import, and the row that has that id. */
export function nameTasks(tasks: PlanTask[], rows: Map<string, TaskRow>): PlannedNode[] {
  const lines = new Map<string, number>();
  for (const { id, line } of tasks) {
    if (id === undefined) continue;
    const name = id.normalize();
    atLine(line, () => checkTaskId(name));
    if (lines.has(name))
      throw new PlanError(line, `The id ${name} is also that of line ${lines.get(name)}: change one`);
    lines.set(name, line);
  }
  // Remembering the suffixes that were tried keeps many equal titles linear.
  const tried = new Map<string, number>();
  const derive = ({ fields: { title }, line }: PlanTask): string => {
    const slug = slugOf(title);
    const isTaken = (id: string): boolean => {
      tried.set(slug, (tried.get(slug) ?? 0) + 1);
      const row = rows.get(id);
      return lines.has(id) || (row !== undefined && row.title !== title && slugOf(row.title) !== slug);
    };
    const name = tried.has(slug) || isTaken(slug) ? idFromTitle(title, isTaken, (tried.get(slug) ?? 0) + 1) : slug;
    lines.set(name, line);
    return name;
  };
  return tasks.map((planned) => {
    const name = planned.id?.normalize() ?? derive(planned);
    return { name, title: planned.fields.title, planned, row: rows.get(name) };
  });
}
