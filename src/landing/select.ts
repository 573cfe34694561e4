import { lookUpAgent } from "../agents/agent";
import { isReadOnly } from "../agents/roles";
import type { NextStep } from "../base/errors";
import { MusterError, step } from "../base/errors";
import { listSome } from "../base/text";
import { localName, type Scope } from "../context/context";
import { currentSubmission } from "../tasks/submissions";
import { lookUpTask, type TaskRow } from "../tasks/task";
import { lookUpWorkspace, sharesHistory } from "../workspaces/workspace";
import { findWorkOwner } from "./diff";
import type { Landing } from "./landing";

/** Closed tasks whose work waits to land, in the order in which they were closed. */
export const pendingTasks = ({ store, workstream }: Scope): TaskRow[] =>
  store.all(
    `SELECT * FROM tasks t WHERE landing = 'pending' AND workstream_id = ? AND +status = 'CLOSED'
     ORDER BY (SELECT max(id) FROM submissions WHERE task_id = t.id), id`,
    workstream.id,
  );

function hasPlainCopy(scope: Scope, name: string): boolean {
  const workspace = lookUpWorkspace(scope, name);
  return workspace !== undefined && !sharesHistory(workspace);
}

function checkAgent(scope: Scope, name: string): void {
  const refusal = (why: string): MusterError =>
    new MusterError("CannotLandError", `${name} ${why}, so its work cannot land`, [
      step("see its changes", `mu diff ${name}`),
    ]);
  if (isReadOnly(lookUpAgent(scope, name))) throw refusal("is read-only");
  if (hasPlainCopy(scope, name)) throw refusal("works in a plain copy, which shares no history with the target");
}

function stepTowardsLanding({ name, status }: TaskRow): NextStep {
  if (status === "IN_PROGRESS") return step("wait for it", `mu task wait ${name}`);
  if (status === "OPEN") return step("close it", `mu task close ${name}`);
  return step("if you want its work after all", `mu task open ${name} && mu task close ${name}`);
}

/** An agent stands for the tasks that it closed, and then for whatever else it has committed. */
export function select(scope: Scope, references: string[]): { tasks: TaskRow[]; agents: string[] } {
  if (references.length === 0) return { tasks: pendingTasks(scope), agents: [] };
  const [tasks, agents]: [TaskRow[], string[]] = [[], []];
  for (const name of new Set(references.map((reference) => localName(scope, reference)))) {
    const task = lookUpTask(scope, name);
    const closed = task ? [] : pendingTasks(scope).filter(({ workAgent }) => workAgent === name);
    if (
      task &&
      task.status !== "CLOSED" &&
      !(task.status === "OPEN" && currentSubmission(scope, task)?.state === "failed")
    ) {
      throw new MusterError("TaskStatusError", `${name} is ${task.status}, and only a closed task lands`, [
        stepTowardsLanding(task),
      ]);
    }
    if (task?.ownerName && !task.workCommit && hasPlainCopy(scope, task.ownerName)) checkAgent(scope, task.ownerName);
    if (!task && closed.length === 0) findWorkOwner(scope, name);
    if (!task) checkAgent(scope, name);
    if (!task && lookUpWorkspace(scope, name)) agents.push(name);
    tasks.push(...(task ? [task] : closed));
  }
  return { tasks, agents };
}

export const stepsToHandIn = (agent: string): NextStep[] => [
  step("only a task's work can be approved, so add one", "mu task add <task> --title <title>"),
  step("hand this in with it", `MU_AGENT_NAME=${agent} mu task claim <task> && mu task close <task>`),
];

export const stepsToJudge = (task: string): NextStep[] => [
  step("read it", `mu diff ${task}`),
  step("approve it", `mu task approve ${task}`),
  step("or send it back", `mu task revise ${task} <text>`),
];

function stepsTowardsApproval(scope: Scope, name: string): NextStep[] {
  const task = lookUpTask(scope, name);
  if (!task) return stepsToHandIn(name);
  if (task.status === "CLOSED") return stepsToJudge(name);
  return [step("see why", `mu task show ${name}`), step("approve it as it is", `mu task approve ${name}`)];
}

/** What to do about each landing that failed. */
export function stepsAfterLanding(scope: Scope, landings: Landing[]): NextStep[] {
  return landings.flatMap(({ name, outcome, files, needsApproval }) => {
    if (outcome === "landed" || outcome === "empty") return [];
    if (needsApproval) return stepsTowardsApproval(scope, name);
    const isWithdrawn =
      outcome === "blocked" && !lookUpWorkspace(scope, name) && lookUpTask(scope, name)?.landing !== "pending";
    if (isWithdrawn) return step("see what became of it", "mu log -n 10");
    if (outcome === "blocked")
      return step(
        files.length > 0 ? `commit, stash or move ${listSome(files, 3)}, then` : "once that is settled",
        `mu land ${name}`,
      );
    if (!lookUpTask(scope, name)) return step("have the agent put it right", `mu agent send ${name} <text>`);
    const byHand = step("or, if you have put it on the target yourself", `mu land ${name} --by-hand`);
    return [
      step(`${name} is open again, with the evidence, so hand it out`, `mu dispatch ${name}`),
      ...(outcome === "conflict" ? [byHand] : []),
    ];
  });
}
