import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import { refuseLowerBar } from "../tasks/bar";
import { insertTasks, replaceEdges } from "../tasks/bulk";
import type { Edge } from "../tasks/graph";
import { closeFinishedGroups } from "../tasks/groups";
import type { PlanRow } from "../tasks/stored-plan";
import { changeTask, type Status } from "../tasks/task";
import { moveTask, type TaskEvent } from "../tasks/transitions";
import { comparePlan, type Difference } from "./compare";
import type { Node } from "./names";
import { type Origin, originOf } from "./origin";
import { type Plan, PlanError } from "./plan";
import { type FormatName, type PlanFile, type ReadOptions, readPlans } from "./read";

export interface Imported {
  format: FormatName;
  added: number;
  updated: number;
  /** The tasks that were already as the plan has them, and the entries that are not tasks. */
  skipped: number;
  warnings: string[];
}

export function describeFiles(files: PlanFile[]): string {
  const name = files.length === 1 ? files[0]?.name : undefined;
  if (name === "-") return "the standard input";
  return name ?? plural(files.length, "file");
}

/** Words a fault of the plan for the user, with the way to try again. */
export function explainingFaults<Result>(files: PlanFile[], work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PlanError)) throw error;
    const names = files.length <= 3 ? shellLine(files.map(({ name }) => name)) : "<files>";
    const retry = step("correct it, then check it", `mu task import ${names} --dry-run`);
    const message = `Nothing was imported from ${describeFiles(files)}: ${error.message}`;
    throw new MusterError(error.name, message, error.nextSteps.length > 0 ? error.nextSteps : [retry]);
  }
}

export const countImport = (plan: Plan & { format: FormatName }, { added, updated }: Difference): Imported => ({
  format: plan.format,
  added: added.size,
  updated: updated.size,
  skipped: plan.skipped + Math.max(0, plan.tasks.length - added.size - updated.size),
  warnings: plan.warnings.list(),
});

const EVENTS: Partial<Record<Status, TaskEvent>> = { CLOSED: "tick in a plan", REJECTED: "reject", DEFERRED: "defer" };

/** Writes a difference, in the action that is open. */
export function applyDifference(scope: Scope, from: string, origin: Origin, difference: Difference): void {
  const { stored, planned, added, updated, linked, unlinked } = difference;
  const { store, workstream } = scope;
  const planChanges = stored ? changedFields(stored, origin) : origin;
  if (planned.length === 0 || added.size + updated.size + Object.keys(planChanges).length === 0) return;
  const summary = `Imported ${from}: ${plural(added.size, "new task")}, ${updated.size} updated`;
  logEvent(scope, "task.imported", summary, { added: added.size, updated: updated.size });

  const { id: planId } = stored
    ? store.update<PlanRow>("plans", stored, planChanges)
    : store.insert<PlanRow>("plans", { ...origin, workstreamId: workstream.id, createdAt: scope.now() });
  for (const { row } of planned) if (row && row.planId !== planId) changeTask(scope, row, { planId });
  const ids = insertTasks(scope, planId, [...added]);

  for (const [row, { status, ...changes }] of updated) {
    refuseLowerBar(scope, row, changes);
    const changed = changeTask(scope, row, changes);
    const event = status && EVENTS[status];
    if (!event) continue;
    moveTask(scope, changed, event);
    const word = status.toLowerCase() as "closed" | "rejected" | "deferred";
    logEvent(scope, `task.${word}`, `${row.name} is ${word} in ${from}`, { task: row.name });
  }

  const idOf = ({ row, name }: Node): number | undefined => row?.id ?? ids.get(name);
  const toPair = ({ taskId, blockerId }: Edge<Node>): unknown => [idOf(taskId), idOf(blockerId)];
  replaceEdges(scope, unlinked, linked, toPair);
  closeFinishedGroups(scope);
}

/** Brings a plan's tasks into the workstream, all or none. The name `-` stands for the standard input. */
export function importPlan(scope: Scope, files: PlanFile[], options: ReadOptions = {}): Imported {
  return explainingFaults(files, () => {
    const plan = readPlans(files, options);
    const origin = originOf(files, plan.context ?? [], scope.cwd, scope.workstream.repo);
    return act(scope, () => {
      const difference = comparePlan(scope, plan, origin.source);
      applyDifference(scope, describeFiles(files), origin, difference);
      return countImport(plan, difference);
    });
  });
}
