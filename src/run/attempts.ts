import { lookUpAgent } from "../agents/agent";
import { excerpt, formatDuration, plural } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import { enqueue, pushQueue } from "../messages/send";
import { briefAfterApiError, reminder } from "../prompts/brief";
import { tasksGivenUpBefore } from "../tasks/held-up";
import { noteSetback } from "../tasks/notes";
import { changeTask, lookUpTask, type TaskRow } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import type { Supervision } from "./rules/round";
import { backOffMs, MOST_API_ERRORS } from "./rules/supervise";
import type { Run } from "./run-state";

/** The step's task, unless it has been closed or claimed anew since the step was decided. */
export function stillClaimed(scope: Scope, step: Pick<Supervision, "task" | "claimedAt">): TaskRow | undefined {
  const task = lookUpTask(scope, step.task);
  return task?.status === "IN_PROGRESS" && task.claimedAt === step.claimedAt ? task : undefined;
}

/** Reminds an agent of its task, or has it try again after an API error. */
export async function promptAgain({ scope }: Run, step: Supervision): Promise<void> {
  const agent = lookUpAgent(scope, step.agent);
  if (!agent) return;
  const data = { task: step.task, agent: step.agent };
  const message = act(scope, () => {
    const task = stillClaimed(scope, step);
    if (!task) return undefined;
    if (step.apiError) {
      changeTask(scope, task, { apiErrors: task.apiErrors + 1 });
      const when = `${formatDuration(backOffMs(task.apiErrors))} after an API error: ${excerpt(step.apiError)}`;
      logEvent(scope, "task.retried", `${agent.name} tries ${task.name} again, ${when}`, data);
      return enqueue(scope, agent, briefAfterApiError(scope, agent, task));
    }
    changeTask(scope, task, { reminders: task.reminders + 1, apiErrors: 0 });
    logEvent(scope, "task.reminded", `Reminded ${agent.name} of ${task.name}`, data);
    return enqueue(scope, agent, reminder(agent, task));
  });
  if (message) await pushQueue(scope, agent, message);
}

/** Saves the owner's work and opens the task again. That uses one attempt, unless their number is given. */
export async function endAttempt(
  scope: Scope,
  claim: Pick<Supervision, "agent" | "task" | "claimedAt">,
  why: string,
  attempts?: number,
): Promise<void> {
  const { agent } = claim;
  const claimed = stillClaimed(scope, claim);
  if (claimed) await saveClaims(scope, agent, "its agent stopped", [claimed]);
  act(scope, () => {
    const task = stillClaimed(scope, claim);
    if (!task) return;
    moveTask(scope, task, "owner stopped", { attempts: attempts ?? task.attempts + 1 });
    noteSetback(scope, task, `${why}.`);
    logEvent(scope, "task.attempt_failed", `Took ${task.name} back, because ${why}`, { task: task.name, agent });
  });
}

/** Too many API errors end all the attempts, since another would meet the same. */
export function takeBack({ scope, mostAttempts }: Run, step: Supervision): Promise<void> {
  const { agent, apiError } = step;
  return apiError
    ? endAttempt(scope, step, `${agent} met ${MOST_API_ERRORS} API errors in a row: ${excerpt(apiError)}`, mostAttempts)
    : endAttempt(scope, step, `${agent} stopped without closing it, even after a reminder`);
}

/** Leaves a task that has used up its attempts to a person, unless one has just dealt with it. */
export function giveUp({ scope, mostAttempts }: Run, name: string): void {
  act(scope, () => {
    const task = lookUpTask(scope, name);
    if (task?.status !== "OPEN" || task.needsPerson !== null || task.attempts < mostAttempts) return;
    const attempts = plural(task.attempts, "attempt");
    moveTask(scope, task, "out of attempts", { needsPerson: `It failed ${attempts}` });
    logEvent(scope, "task.failed", `${name} waits for a person, after ${attempts}`, { task: name });
  });
}

/** A run with more `--attempts` than an earlier one takes up the tasks that the earlier one gave up. */
export function grantNewAttempts({ scope, mostAttempts }: Run): void {
  for (const { name } of tasksGivenUpBefore(scope, mostAttempts)) {
    act(scope, () => {
      const task = lookUpTask(scope, name);
      if (!task?.givenUp || task.needsPerson === null) return;
      moveTask(scope, task, "new attempts");
      logEvent(scope, "task.opened", `Gave ${name} more attempts`, { task: name });
    });
  }
}
