import type { Scope } from "../context/context";
import { refuseRunAgent } from "../workstreams/run-agents";
import type { TaskRow } from "./task";

/** A run's agent may give a task a check or the need for a plan, and never change one that it has, nor what a reviewer goes by. */
export function refuseLowerBar(scope: Scope, task: TaskRow, changes: Partial<TaskRow>): void {
  const isLowered = (field: "checkCommand" | "needsPlan"): boolean =>
    Boolean(task[field]) && changes[field] !== undefined && changes[field] !== task[field];
  if (isLowered("checkCommand") || isLowered("needsPlan")) refuseRunAgent(scope, `change what ${task.name} must pass`);
  const isReworded = (["title", "description"] as const).some(
    (field) => (changes[field] ?? task[field]) !== task[field],
  );
  if (isReworded && scope.workstream.reviewer !== null)
    refuseRunAgent(scope, `change what ${task.name} is reviewed against`);
}
