import { groupBy } from "../base/list";
import { checkTaskId, idFromTitle } from "../tasks/fields";
import type { PlanRow } from "../tasks/stored-plan";
import type { TaskRow } from "../tasks/task";
import { atLine, inFile, PlanError, type PlanTask } from "./plan";

// Titles such as "Add tests" come again in plan after plan, so a title matches a task only within one plan.

export interface Identity {
  /** The stored plan that this is a later state of. None for a new plan. */
  stored?: PlanRow;
  /** The tasks that one of its titles may mean. */
  matchable: Set<TaskRow>;
}

/** A task's words, less the ticks that people add as they go. */
const wordsOf = ({ title, description = "" }: { title: string; description?: string }): string =>
  `${title}\n${description.replace(/\[[xX~-]\]/g, "[ ]").trim()}`;

/** Whether the file now holds another plan: some of the old tasks are gone, and at most half of its tasks are old ones. */
function isReplaced(rows: TaskRow[], tasks: PlanTask[]): boolean {
  const titles = new Set(tasks.map(({ fields }) => fields.title));
  const ids = new Set(tasks.map(({ id }) => id));
  if (rows.every(({ title, name }) => titles.has(title) || ids.has(name))) return false;
  const [oldWords, oldNames] = [new Set(rows.map(wordsOf)), new Set<string | undefined>(rows.map(({ name }) => name))];
  const kept = tasks.filter(({ id, fields }) => oldNames.has(id) || oldWords.has(wordsOf(fields)));
  return kept.length * 2 <= tasks.length;
}

function isSameAs(rows: TaskRow[], tasks: PlanTask[]): boolean {
  if (rows.length !== tasks.length) return false;
  const words = new Set(rows.map(wordsOf));
  return tasks.every(({ fields }) => words.has(wordsOf(fields)));
}

/** Tells an edited plan, or a moved one, from a second plan. */
export function identify(source: string, tasks: PlanTask[], plans: PlanRow[], rows: TaskRow[]): Identity {
  const byPlan = groupBy(rows, ({ planId }) => planId);
  const rowsOf = (plan: PlanRow | undefined): TaskRow[] => (plan && byPlan.get(plan.id)) ?? [];
  const sameSource = plans.filter((plan) => plan.source === source);
  const stored =
    sameSource.findLast((plan) => !isReplaced(rowsOf(plan), tasks)) ??
    plans.findLast((plan) => isSameAs(rowsOf(plan), tasks));
  const unplanned = byPlan.get(null) ?? [];
  // A rewritten file still means the tasks of its earlier state that have yet to start, and so does any plan mean those
  // that were added by hand. It means finished ones of no plan only if they are most of it: their plan was not stored.
  const inherited = [...(stored ? [] : rowsOf(sameSource.at(-1))), ...unplanned].filter(
    ({ status }) => status === "OPEN",
  );
  const adopted = stored || isReplaced(unplanned, tasks) ? [] : unplanned;
  return { stored, matchable: new Set([...rowsOf(stored), ...inherited, ...adopted]) };
}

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
      return used.has(id) || (row !== undefined && !(matchable.has(row) && idFromTitle(row.title) === slug));
    };
    return tried.has(slug) || isTaken(slug) ? idFromTitle(title, isTaken, (tried.get(slug) ?? 0) + 1) : slug;
  };
  const known = tasks.map(({ id, fields }) => id?.normalize() ?? byTitle.get(fields.title)?.pop()?.name);
  for (const name of known) if (name !== undefined) used.add(name);
  return tasks.map((planned, index) => {
    const { title } = planned.fields;
    const slug = planned.id === undefined ? idFromTitle(title) : undefined;
    const name = known[index] ?? derive(title, slug ?? "");
    used.add(name);
    return { name, title, takenName: slug === name ? undefined : slug, planned, row: rows.get(name) };
  });
}
