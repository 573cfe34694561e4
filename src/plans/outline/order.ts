import type { PlanTask } from "../plan";
import { DANGLING, type Warnings } from "../warnings";

/** Each task waits for the one before it. A closed one holds nobody up, so the last open one is waited for too. */
export function chain(tasks: PlanTask[]): void {
  let previous: PlanTask | undefined;
  let lastOpen: PlanTask | undefined;
  for (const task of tasks) {
    if (previous) task.after.push(previous);
    if (task.status === "OPEN") {
      if (lastOpen && lastOpen !== previous) task.after.push(lastOpen);
      lastOpen = task;
    }
    previous = task;
  }
}

/** The tasks of a plan by the numbers that it gives them, such as `2.1` or `T014`. */
export class Numbering {
  private readonly tasks = new Map<string, PlanTask>();

  constructor(private readonly warnings: Warnings) {}

  add(number: string, task: PlanTask, line = task.line): void {
    if (this.tasks.has(number))
      this.warnings.add("Numbers are used twice, and both uses were kept", `${number} (line ${line})`);
    this.replace(number, task);
  }

  replace(number: string, task: PlanTask): void {
    this.tasks.set(number, task);
  }

  get(number: string): PlanTask | undefined {
    return this.tasks.get(number);
  }

  /** Only a link to an earlier task is made, so that no plan can ask for a cycle. */
  link(task: PlanTask, number: string, line: number): void {
    const blocker = this.tasks.get(number);
    const subject = `${number} (line ${line})`;
    if (!blocker) this.warnings.add(DANGLING, subject);
    else if (blocker.line > task.line) this.warnings.add("Links to later tasks were left out", subject);
    else if (blocker !== task) task.after.push(blocker);
  }
}

export function dropRepeatedLinks(tasks: PlanTask[]): void {
  for (const task of tasks) task.after = [...new Set(task.after)];
}
