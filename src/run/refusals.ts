import { adapterNamed } from "../adapters/registry";
import { type AgentRow, lookUpAgent } from "../agents/agent";
import { describeMoment, END_RESTS, endRest, knownReset, type RestRow, restsOf } from "../agents/rests";
import { closeAgent } from "../crew/close-agent";
import { restartAgent } from "../crew/restart";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import { enqueue, pushQueue } from "../messages/send";
import { briefAfterFullContext, briefAfterRest } from "../prompts/brief";
import { changeTask, lookUpTask } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { lookUpWorkspace } from "../workspaces/workspace";
import { stillClaimed } from "./attempts";
import type { Supervision } from "./rules/round";
import type { Run } from "./run-state";

// What a run does when a provider refuses an agent. None of it uses an attempt.

/** A person may have logged in since the last run, and only a prompt can tell. */
export function retryLogIns({ scope }: Run): void {
  for (const rest of restsOf(scope)) if (rest.kind === "auth") endRest(scope, rest, "a new run tries its log-in again");
}

export const endLimit = ({ scope }: Run, rest: RestRow): void =>
  endRest(scope, rest, knownReset(rest) ? "its limit has reset" : "a try was not refused");

/** A warning, so that it also reaches a program that reads JSON. It is given once for each wait. */
export function tellOfWait(run: Run, rest: RestRow, until: number): void {
  if (run.toldOfWaitUntil === until) return;
  run.toldOfWaitUntil = until;
  const { now, warn } = run.scope;
  const reset = knownReset(rest);
  const when = reset
    ? `until ${describeMoment(reset, now())}, when the limit of ${rest.label} resets`
    : `until ${describeMoment(until, now())} to try ${rest.label} again, whose limit has no known reset time`;
  warn(`Waiting ${when}. To go on with another CLI: mu workstream set --fallback <cli>. To try now: ${END_RESTS}`);
}

/** Frees a resting agent's task, with its work. False if the agent has gone on with it meanwhile. */
export async function takeFromResting({ scope }: Run, taskName: string, agentName: string): Promise<boolean> {
  const [holder, claimed] = [lookUpAgent(scope, agentName), lookUpTask(scope, taskName)];
  if (!holder || claimed?.status !== "IN_PROGRESS" || claimed.ownerName !== agentName) return false;
  await saveClaims(scope, agentName, "its agent's account was refused", [claimed]);
  return act(scope, () => {
    const task = stillClaimed(scope, { task: taskName, claimedAt: claimed.claimedAt });
    if (!task || lookUpAgent(scope, agentName)?.promptedAt !== holder.promptedAt) return false;
    moveTask(scope, task, "owner stopped", { attempts: task.attempts });
    // Whatever it may still write is then kept apart from its next task.
    const workspace = lookUpWorkspace(scope, agentName);
    if (workspace) scope.store.update("workspaces", workspace, { stoppedTaskId: task.id });
    const words = `Took ${taskName} from ${agentName}, whose account rests. Its work is saved, and no attempt is used`;
    logEvent(scope, "task.moved", words, { task: taskName, agent: agentName });
    return true;
  });
}

/** Only an agent that has ended is sure never to go on with its task by itself. One that a person started stays. */
export async function dismissResting({ scope }: Run, agentName: string): Promise<void> {
  if (typeof lookUpAgent(scope, agentName)?.seat === "string")
    await closeAgent(scope, agentName, { discardWorkspace: true });
}

async function restart({ scope }: Run, { name, adapter }: AgentRow): Promise<void> {
  await restartAgent(scope, name, { fresh: !adapterNamed(adapter), takesNoTask: true });
}

/** Has an agent go on in its conversation, once its account may work. */
export async function goOn(run: Run, step: Supervision): Promise<void> {
  const { scope } = run;
  const before = lookUpAgent(scope, step.agent);
  // A CLI reads its key and its log-in when it starts.
  if (before?.troubleKind === "auth" && before.seat !== null) await restart(run, before);
  const agent = lookUpAgent(scope, step.agent);
  if (!agent) return;
  const message = act(scope, () => {
    const task = stillClaimed(scope, step);
    if (!task) return undefined;
    logEvent(scope, "task.retried", `${agent.name} goes on with ${task.name}`, { task: task.name, agent: agent.name });
    return enqueue(scope, agent, briefAfterRest(scope, agent, task));
  });
  if (message) await pushQueue(scope, agent, message);
}

/** It counts as an API error, since a brief that is too long by itself would fill every new conversation. */
export async function startAfresh(run: Run, step: Supervision): Promise<void> {
  const { scope } = run;
  const [before, claimed] = [lookUpAgent(scope, step.agent), stillClaimed(scope, step)];
  if (!before || !claimed) return;
  await saveClaims(scope, before.name, "its agent's context was full", [claimed]);
  // mu knows no command that clears any other program's context.
  if (!adapterNamed(before.adapter) && before.launch) await restart(run, before);
  const agent = lookUpAgent(scope, step.agent);
  if (!agent) return;
  const message = act(scope, () => {
    const task = stillClaimed(scope, step);
    if (!task) return undefined;
    changeTask(scope, task, { apiErrors: task.apiErrors + 1 });
    const words = `${agent.name} goes on with ${task.name} in a new conversation, since its context was full`;
    logEvent(scope, "task.retried", words, { task: task.name, agent: agent.name });
    return enqueue(scope, agent, briefAfterFullContext(scope, agent, task), { fresh: true });
  });
  if (message) await pushQueue(scope, agent, message);
}
