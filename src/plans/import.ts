import { MusterError, step } from "../base/errors";
import { quote } from "../base/shell";
import type { Scope } from "../context/context";
import { act } from "../history/act";
import { applyDifference } from "./apply";
import { comparePlan, type Difference } from "./compare";
import { PlanError } from "./plan";
import { type FormatName, type PlanFile, type ReadOptions, readPlan } from "./read";

export interface ImportOptions extends ReadOptions {
  dryRun?: boolean;
}

export interface Imported {
  format: FormatName;
  added: number;
  updated: number;
  /** The tasks that were already as the plan has them, and the entries that are not tasks. */
  skipped: number;
  warnings: string[];
}

/** Brings a plan's tasks into the workstream, all or none. The name `-` stands for the standard input. */
export async function importPlan(scope: Scope, file: PlanFile, options: ImportOptions = {}): Promise<Imported> {
  const from = file.name === "-" ? "the standard input" : file.name;
  try {
    const plan = readPlan(file, options);
    const write = (): Difference => {
      const difference = comparePlan(scope, plan);
      applyDifference(scope, from, difference);
      return difference;
    };
    const { added, updated } = options.dryRun ? scope.store.read(() => comparePlan(scope, plan)) : act(scope, write);
    return {
      format: plan.format,
      added: added.size,
      updated: updated.size,
      skipped: plan.skipped + Math.max(0, plan.tasks.length - added.size - updated.size),
      warnings: plan.warnings.list(),
    };
  } catch (error) {
    if (!(error instanceof PlanError)) throw error;
    const retry = step("correct it, then check it", `mu task import ${quote(file.name)} --dry-run`);
    const message = `Nothing was imported from ${from}: ${error.message}`;
    throw new MusterError(error.name, message, error.nextSteps.length > 0 ? error.nextSteps : [retry]);
  }
}
