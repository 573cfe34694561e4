import { lookUpAgent } from "../agents/agent";
import { checkText } from "../base/limits";
import type { Scope } from "../context/context";
import { pinClaims } from "../landing/pin";
import { checkFail, leaveToPerson } from "../tasks/status";
import { findTask, type TaskChange } from "../tasks/task";

/** For a task that its owner cannot do: the work so far is saved, and the task waits for a person. */
export async function failTask(scope: Scope, reference: string, why: string): Promise<TaskChange> {
  checkText("The reason", why);
  const task = findTask(scope, reference);
  checkFail(scope, task);
  const { ownerName: name } = task;
  if (name !== null) await pinClaims(scope, lookUpAgent(scope, name) ?? { name, role: "" }, [task]);
  return leaveToPerson(scope, reference, why.trim());
}
