import { type AgentRow, agentsOf, isIdle, queuedFor } from "../agents/agent";
import { type Observation, observeAgent } from "../agents/observe";
import { watchAgents } from "../agents/watch";
import { messageOf } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { type Context, localName, type Scope, scopeById } from "../context/context";
import { lookUpHost } from "../hosts/hosts";
import { canSubmit, saveDraft, saveStoppedWork } from "../landing/drafts";
import { warnOfMissingWork } from "../landing/work";
import type { MessageRow } from "../messages/message";
import { forward, post, runningAgent } from "../messages/post";
import { wasToldToStopSince } from "../messages/recipient";
import { stopNotice } from "../prompts/notices";
import { ifUnlocked, withLock } from "../store/lock";
import { claimsOf, settledClaimsOf } from "../tasks/queries";
import { finishStop, pendingStops, type StopRow } from "../tasks/stops";
import { lookUpWorkspace, workspaceLock } from "../workspaces/workspace";

async function isToBeTold(scope: Scope, agent: AgentRow, { tell }: StopRow): Promise<boolean> {
  if (tell !== "if busy") return tell === "always";
  return !isIdle((await observeAgent(scope, agent)).agent.status);
}

const warnOfUnsaved = (scope: Scope, what: string, agentName: string) => (error: unknown) =>
  scope.warn(`${what} stays in the workspace of ${agentName}, but could not be saved: ${messageOf(error)}`);

/** For a stop whose task an undo has given back. What the agent wrote meanwhile for another task must not land with it. */
async function cancelStop(scope: Scope, stop: StopRow): Promise<undefined> {
  const workspace = lookUpWorkspace(scope, stop.agentName);
  if (workspace && workspace.stoppedTaskId !== stop.taskId)
    await saveStoppedWork(scope, workspace).catch(warnOfUnsaved(scope, "Earlier work", stop.agentName));
  // An undo changes no file, so unlike a claim it cannot bring the task's earlier work into the workspace.
  if (workspace && canSubmit(scope, workspace))
    await warnOfMissingWork(scope, workspace, { id: stop.taskId, name: stop.taskName }).catch((error) =>
      scope.warn(`The earlier work on ${stop.taskName} could not be looked for: ${messageOf(error)}`),
    );
  scope.store.write(() => {
    if (workspace?.stoppedTaskId) scope.store.update("workspaces", workspace, { stoppedTaskId: null });
    finishStop(scope, stop);
  });
}

/** The caller holds the lock of the agent's workspace, so no two processes carry out one stop. */
async function carryOut(scope: Scope, stop: StopRow): Promise<MessageRow | undefined> {
  const { id, taskId, taskName, agentName, why } = stop;
  if (!pendingStops(scope).some((each) => each.id === id)) return undefined;
  if (claimsOf(scope, agentName).some((task) => task.id === taskId)) return cancelStop(scope, stop);
  const claims = settledClaimsOf(scope, agentName);
  const workspace = lookUpWorkspace(scope, agentName);
  // The keeper of the line then saves the work, once that is back.
  const isCutOff = Boolean(workspace?.host && lookUpHost(scope, workspace.host)?.lostAt);
  // If the agent has another task too, the changes could belong to either, so they are not saved for this one.
  if (workspace && claims.length === 0) {
    const marked = scope.store.update("workspaces", workspace, { stoppedTaskId: taskId });
    if (!isCutOff)
      await saveDraft(scope, marked, taskId, `its task ${why}`).catch(
        warnOfUnsaved(scope, `The work on ${taskName}`, agentName),
      );
  }
  const agent = agentName === LEAD ? undefined : runningAgent(scope, agentName);
  const recipient =
    agent && (isCutOff ? stop.tell !== "never" : await isToBeTold(scope, agent, stop)) ? agent : undefined;
  return scope.store.write(() => {
    finishStop(scope, stop);
    return recipient && post(scope, agentName, "", "", { text: stopNotice(recipient, stop, claims), steers: 1 });
  });
}

export interface Reliance {
  /** The workstream in which the caller is about to rely on the saved work, and so waits for a workspace's lock. */
  waitIn?: Scope["workstream"];
  /** A stop on a host is left to the keeper of its line, unless this picks it. */
  alsoOnHost?(stop: StopRow, host: string): boolean;
}

/** For a caller that is about to work on this task or agent. */
export const relyingOn = ({ workstream }: Scope, task: string, agent: string): Reliance => ({
  waitIn: workstream,
  alsoOnHost: (stop) => stop.workstreamId === workstream.id && (stop.taskName === task || stop.agentName === agent),
});

/** Saves the work of each agent whose task was taken away, and tells it to stop. One whose workspace is locked is left for later. */
export async function carryOutStops(context: Context, { waitIn, alsoOnHost }: Reliance = {}): Promise<void> {
  for (const stop of pendingStops(context)) {
    const scope = scopeById(context, stop.workstreamId, SYSTEM);
    const host = (scope && lookUpWorkspace(scope, stop.agentName)?.host) ?? null;
    if (!scope || (host !== null && !alsoOnHost?.(stop, host))) continue;
    const locking = stop.workstreamId === waitIn?.id ? withLock : ifUnlocked;
    const message = await locking(workspaceLock(scope, stop.agentName), () => carryOut(scope, stop));
    if (message && host === null) await forward(scope, message);
  }
}

const STOPPING_MS = 30_000;

/** An agent that was just told to stop is busy only with that, so a dispatch waits for it, and does not refuse it. */
export async function waitUntilStopped(scope: Scope, only: string | undefined): Promise<void> {
  const stopping = agentsOf(scope).filter(
    ({ name }) =>
      name === localName(scope, only ?? name) &&
      claimsOf(scope, name).length === 0 &&
      wasToldToStopSince(scope, name, scope.now() - STOPPING_MS),
  );
  if (stopping.length === 0) return;
  const hasStopped = ({ agent }: Observation): boolean =>
    agent.status !== "busy" && (!isIdle(agent.status) || queuedFor(scope, agent.name) === 0);
  for await (const observations of watchAgents(scope, stopping, Date.now() + STOPPING_MS))
    if (observations.some(hasStopped)) return;
}
