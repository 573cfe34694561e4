import { lookUpAgent } from "../agents/agent";
import { READ_ONLY } from "../agents/roles";
import type { NextStep } from "../base/errors";
import { MusterError, step } from "../base/errors";
import { listSome } from "../base/text";
import { localName, type Scope } from "../context/context";
import { lookUpTask, type TaskRow } from "../tasks/task";
import { lookUpWorkspace } from "../workspaces/workspace";
import type { Landing } from "./attempt";
import { findWorkOwner } from "./diff";

/** Closed tasks whose work waits to land, in the order in which they were closed. */
export const pendingTasks = ({ store, workstream }: Scope): TaskRow[] =>
  store.all(
    "SELECT * FROM tasks WHERE landing = 'pending' AND workstream_id = ? AND +status = 'CLOSED' ORDER BY updated_at, id",
    workstream.id,
  );

function checkAgent(scope: Scope, name: string): void {
  const why =
    lookUpAgent(scope, name)?.role === READ_ONLY
      ? "is read-only"
      : lookUpWorkspace(scope, name)?.backend === "none" &&
        "works in a plain copy, which shares no history with the target";
  if (why)
    throw new MusterError("CannotLandError", `${name} ${why}, so its work cannot land`, [
      step("see its changes", `mu diff ${name}`),
    ]);
}

/** An agent stands for the tasks that it closed, and then for whatever else it has committed. */
export function select(scope: Scope, references: string[]): { tasks: TaskRow[]; agents: string[] } {
  if (references.length === 0) return { tasks: pendingTasks(scope), agents: [] };
  const [tasks, agents]: [TaskRow[], string[]] = [[], []];
  for (const name of new Set(references.map((reference) => localName(scope, reference)))) {
    const task = lookUpTask(scope, name);
    const closed = task ? [] : pendingTasks(scope).filter(({ workAgent }) => workAgent === name);
    if (task && task.status !== "CLOSED" && !(task.status === "OPEN" && task.landing === "failed")) {
      throw new MusterError("TaskStatusError", `${name} is ${task.status}, and only a closed task lands`, [
        task.status === "IN_PROGRESS"
          ? step("wait for it", `mu task wait ${name}`)
          : step("close it", `mu task close ${name}`),
      ]);
    }
    if (task?.ownerName && !task.workCommit && lookUpWorkspace(scope, task.ownerName)?.backend === "none")
      checkAgent(scope, task.ownerName);
    if (!task && closed.length === 0) findWorkOwner(scope, name);
    if (!task) checkAgent(scope, name);
    if (!task && lookUpWorkspace(scope, name)) agents.push(name);
    tasks.push(...(task ? [task] : closed));
  }
  return { tasks, agents };
}

/** What to do about each landing that failed. */
export function stepsAfterLanding(scope: Scope, landings: Landing[]): NextStep[] {
  return landings.flatMap(({ name, outcome, files }) => {
    if (outcome === "landed" || outcome === "empty") return [];
    if (outcome === "blocked")
      return step(
        files.length > 0 ? `commit, stash or move ${listSome(files, 3)}, then` : "clear that, then",
        `mu land ${name}`,
      );
    return lookUpTask(scope, name)
      ? step(`${name} is open again, with the evidence, so hand it out`, `mu dispatch ${name}`)
      : step("have the agent put it right", `mu agent send ${name} <text>`);
  });
}
