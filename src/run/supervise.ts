import { type AgentRow, isIdle, queuedFor } from "../agents/agent";
import { transcriptOf } from "../agents/conversation";
import { LEAD } from "../base/limits";
import { excerpt, formatDuration, plural } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import { enqueue, pushQueue } from "../messages/send";
import { waitsForLead } from "../messages/waits-for-lead";
import { briefAfterApiError, reminder } from "../prompts/brief";
import { noteSetback } from "../tasks/notes";
import { claimsOf } from "../tasks/queries";
import { changeTask, lookUpTask, type TaskRow } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import type { Run } from "./run-state";

/** For how long an agent must be idle to have stopped. With no hooks, silent work looks the same. */
const STOPPED_AFTER_MS = { reported: 1500, guessed: 20_000 };
const MOST_API_ERRORS = 10;

/** 2 s, doubling up to 5 minutes: about a quarter of an hour in all. */
const backOffMs = (errors: number): number => Math.min(2000 * 2 ** errors, 300_000);

export type Response = "remind" | "fail" | "retry" | "give up";

/** What to do about an agent that is idle with its task still open, and when. */
export function respond(
  task: Pick<TaskRow, "reminders" | "apiErrors">,
  hasApiError: boolean,
  hasHooks: boolean,
): { response: Response; afterMs: number } {
  if (!hasApiError)
    return {
      response: task.reminders > 0 ? "fail" : "remind",
      afterMs: STOPPED_AFTER_MS[hasHooks ? "reported" : "guessed"],
    };
  return task.apiErrors < MOST_API_ERRORS
    ? { response: "retry", afterMs: backOffMs(task.apiErrors) }
    : { response: "give up", afterMs: 0 };
}

/** Does the work only if the task is still as it was when the agent was found idle. */
function ifUnchanged<Result>(scope: Scope, task: TaskRow, work: () => Result): Result | undefined {
  return act(scope, () => {
    const now = lookUpTask(scope, task.name);
    return now?.status === "IN_PROGRESS" && now.claimedAt === task.claimedAt ? work() : undefined;
  });
}

async function prompt({ scope }: Run, agent: AgentRow, task: TaskRow, error: string | undefined): Promise<void> {
  const data = { task: task.name, agent: agent.name };
  const message = ifUnchanged(scope, task, () => {
    if (error) {
      changeTask(scope, task, { apiErrors: task.apiErrors + 1 });
      logEvent(
        scope,
        "task.retried",
        `${agent.name} tries ${task.name} again, ${formatDuration(backOffMs(task.apiErrors))} after an API error: ${excerpt(error)}`,
        data,
      );
      return enqueue(scope, agent, briefAfterApiError(scope, agent, task));
    }
    changeTask(scope, task, { reminders: task.reminders + 1, apiErrors: 0 });
    logEvent(scope, "task.reminded", `Reminded ${agent.name} of ${task.name}`, data);
    return enqueue(scope, agent, reminder(agent, task));
  });
  if (message) await pushQueue(scope, agent, message);
}

async function takeBack(
  { scope, mostAttempts }: Run,
  agent: AgentRow,
  task: TaskRow,
  error: string | undefined,
): Promise<void> {
  await saveClaims(scope, agent.name, "its agent stopped", [task]);
  const why = error
    ? `${agent.name} met ${MOST_API_ERRORS} API errors in a row: ${excerpt(error)}`
    : `${agent.name} stopped without closing it, even after a reminder`;
  ifUnchanged(scope, task, () => {
    moveTask(scope, task, "owner stopped", { attempts: error ? mostAttempts : task.attempts + 1 });
    noteSetback(scope, task, `${why}.`);
    logEvent(scope, "task.attempt_failed", `Took ${task.name} back, because ${why}`, {
      task: task.name,
      agent: agent.name,
    });
  });
}

/** Deals with each agent that is idle with a task. Gives the moment at which the next one's time is up. */
export function supervise(run: Run, agents: AgentRow[]): number {
  const { scope, jobs } = run;
  let nextAt = Infinity;
  for (const agent of agents) {
    const [task] = isIdle(agent.status) && !jobs.holds(`agent:${agent.name}`) ? claimsOf(scope, agent.name) : [];
    if (
      !task ||
      agent.name === LEAD ||
      waitsForLead(scope, task) ||
      queuedFor(scope, agent.name) > 0 ||
      !jobs.mayTry(`supervise ${agent.name}`)
    )
      continue;
    // Not every CLI has a hook for an error.
    const error = agent.turnError ?? transcriptOf(scope, agent)?.error;
    const { response, afterMs } = respond(task, error !== undefined, agent.hookState !== null);
    const dueAt = Math.max(agent.statusSince, task.claimedAt ?? 0) + afterMs;
    const deal = response === "remind" || response === "retry" ? prompt : takeBack;
    if (scope.now() < dueAt) nextAt = Math.min(nextAt, dueAt);
    else jobs.start(`supervise ${agent.name}`, [`agent:${agent.name}`], () => deal(run, agent, task, error));
  }
  return nextAt;
}

/** Says once, of each task that has used up its attempts, that it now waits for a person. */
export function giveUpOnExhausted({ scope, mostAttempts }: Run): void {
  const sql =
    "SELECT * FROM tasks WHERE attempts > 0 AND workstream_id = ? AND attempts >= ? AND +status = 'OPEN' AND needs_person IS NULL";
  const find = (): TaskRow | undefined => scope.store.get(sql, scope.workstream.id, mostAttempts);
  while (find()) {
    act(scope, () => {
      const task = find();
      if (!task) return;
      moveTask(scope, task, "out of attempts", { needsPerson: `It failed ${plural(task.attempts, "attempt")}` });
      logEvent(scope, "task.failed", `${task.name} waits for a person, after ${plural(task.attempts, "attempt")}`, {
        task: task.name,
      });
    });
  }
}

/** A run with more `--attempts` than an earlier one takes up the tasks that that one left to a person. */
export function reopenForNewRun({ scope, mostAttempts }: Run): void {
  const sql = "SELECT * FROM tasks WHERE needs_person IS NOT NULL AND workstream_id = ? AND given_up AND attempts < ?";
  const find = (): TaskRow | undefined => scope.store.get(sql, scope.workstream.id, mostAttempts);
  while (find()) {
    act(scope, () => {
      const task = find();
      if (!task) return;
      moveTask(scope, task, "new attempts");
      logEvent(scope, "task.opened", `Gave ${task.name} more attempts`, { task: task.name });
    });
  }
}
