import { groupBy } from "../base/list";
import type { PlanRow } from "../tasks/stored-plan";
import type { TaskRow } from "../tasks/task";
import type { PlanTask } from "./plan";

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
