import { type ErrorName, MusterError, type NextStep, step } from "../base/errors";
import { MAX_PLAN_TASKS } from "../base/limits";
import type { TaskFields } from "../tasks/fields";
import type { Status } from "../tasks/task";
import { Warnings } from "./warnings";

/** An id or a title, as the plan spells it. */
export interface Reference {
  text: string;
  line: number;
  /** It may be several, with commas between them. */
  isList?: boolean;
  /** Another tool wrote it, so one that names no task is left out with a warning, and refuses nothing. */
  isOptional?: boolean;
}

/** The one shape that every format is read into. A field that the plan leaves out is undefined. */
export interface PlanTask {
  line: number;
  /** The file that its line is in, when the plan has several. */
  file?: string;
  /** Only an id that means the same task in any plan, such as an issue's number. */
  id?: string;
  fields: TaskFields & { title: string };
  status: Status;
  /** A blocker or a parent is named, or is another task of the same plan. */
  after: (Reference | PlanTask)[];
  parents: (Reference | PlanTask)[];
  /** A parent with no work of its own. It goes to no agent, and closes when its children have. */
  isGroup?: boolean;
}

/** A part of a plan that is no task, and that every task's agent should know. */
export interface Section {
  /** Empty for the text above the first heading. */
  heading: string;
  text: string;
}

export interface Plan {
  tasks: PlanTask[];
  /** How many of its entries are not tasks. */
  skipped: number;
  warnings: Warnings;
  context?: Section[];
}

export const emptyPlan = (): Plan => ({ tasks: [], skipped: 0, warnings: new Warnings() });

export interface Source {
  /** The file's path as it was given, or `-` for the standard input. */
  name: string;
  text: string;
  /** Its top-level JSON values, parsed once however many formats ask. None when it is not meant as JSON. */
  values(): unknown[];
}

export interface Format {
  hasTags?: true;
  /** Its links are settled once every file has been read. */
  isTracker?: true;
  recognises(source: Source): boolean;
  read(source: Source, tag?: string): Plan;
}

/** A fault at one line. The importer adds the file's name. */
export class PlanError extends MusterError {
  constructor(line: number | undefined, message: string, name: ErrorName = "UsageError", nextSteps: NextStep[] = []) {
    super(name, line ? `line ${line}: ${message}` : message, nextSteps);
  }
}

export function atLine<Result>(line: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof MusterError ? new PlanError(line, error.message, error.name) : error;
  }
}

/** Names the file in any fault that the work finds. A plan of one file passes no name. */
export function inFile<Result>(name: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (name === undefined || !(error instanceof PlanError)) throw error;
    throw new PlanError(undefined, `${name}: ${error.message}`, error.name, error.nextSteps);
  }
}

export function checkCount(count: number, line?: number): void {
  if (count <= MAX_PLAN_TASKS) return;
  throw new PlanError(line, `A plan has at most 200,000 tasks (${MAX_PLAN_TASKS})`, "LimitError", [
    step("split it, and import each part", "mu task import <part>"),
  ]);
}

/** Adds a task, so that a reader stops as soon as it is over the limit. */
export const addTo = ({ tasks }: Plan, task: PlanTask): void => checkCount(tasks.push(task), task.line);

/** Counts an entry that is no task. `what` names its kind, such as "Pull requests". */
export function skip(plan: Plan, what: string, line: number): void {
  plan.warnings.add(`${what} were skipped`, `line ${line}`);
  plan.skipped++;
}
