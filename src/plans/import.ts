import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { act } from "../journal/act";
import { applyDifference } from "./apply";
import { comparePlan, type Difference } from "./compare";
import { originOf } from "./origin";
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
