import { type AgentRow, agentsOf, isIdle, queuedFor } from "../agents/agent";
import { type Observation, observeAgent } from "../agents/observe";
import { watchAgents } from "../agents/watch";
import { messageOf } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { type Context, localName, type Scope, scopeById } from "../context/context";
import { canSubmit, saveDraft, saveStoppedWork } from "../landing/drafts";
import { warnOfMissingWork } from "../landing/work";
import type { MessageRow } from "../messages/message";
import { forward, post, runningAgent } from "../messages/post";
import { fromMuster } from "../prompts/brief";
import { ifUnlocked, withLock } from "../store/lock";
import { claimsOf, settledClaimsOf } from "../tasks/queries";
import { finishStop, pendingStops, type StopRow } from "../tasks/stops";
import { lookUpWorkspace, workspaceLock } from "../workspaces/workspace";

async function isToBeTold(scope: Scope, agent: AgentRow, { tell }: StopRow): Promise<boolean> {
  if (tell !== "if busy") return tell === "always";
  return !isIdle((await observeAgent(scope, agent)).agent.status);
}

function notice(scope: Scope, agent: AgentRow, { taskName, why }: StopRow, others: string[]): MessageRow {
  const words =
    others.length > 0
      ? `Take its changes out of your folder, or they will land with ${others.join(" or ")}.`
      : "Do not close it, and change nothing more. End your turn now.";
  const text = fromMuster(
    agent,
    `Stop work on task ${taskName}`,
    `${taskName} ${why}, so it is yours no longer. ${words}`,
  );
  return post(scope, agent.name, "", "", { text, steers: 1 });
}

const warnOfUnsaved = (scope: Scope, what: string, agentName: string) => (error: unknown) =>
  scope.warn(`${what} stays in the workspace of ${agentName}, but could not be saved: ${messageOf(error)}`);

/** The agent has the task again. What it wrote for one that it lost meanwhile must not land with this one. */
async function giveBack(scope: Scope, stop: StopRow): Promise<undefined> {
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
  if (claimsOf(scope, agentName).some((task) => task.id === taskId)) return giveBack(scope, stop);
  const claims = settledClaimsOf(scope, agentName);
  const workspace = lookUpWorkspace(scope, agentName);
  // With another task in hand, there is no telling whose the changes are.
  if (workspace && claims.length === 0) {
    const marked = scope.store.update("workspaces", workspace, { stoppedTaskId: taskId });
    await saveDraft(scope, marked, taskId, `its task ${why}`).catch(
      warnOfUnsaved(scope, `The work on ${taskName}`, agentName),
    );
  }
  const agent = agentName === LEAD ? undefined : runningAgent(scope, agentName);
  const recipient = agent && (await isToBeTold(scope, agent, stop)) ? agent : undefined;
  return scope.store.write(() => {
    finishStop(scope, stop);
    return (
      recipient &&
      notice(
        scope,
        recipient,
        stop,
        claims.map(({ name }) => name),
      )
    );
  });
}

/**
 * Saves the work of each agent whose task was taken away, and tells it to stop. A verb that is about to rely on that
 * work gives its workstream, and then waits for a workspace that is in use. Any other leaves that one for later.
 */
export async function carryOutStops(context: Context, waitIn?: Scope["workstream"]): Promise<void> {
  for (const stop of pendingStops(context)) {
    const scope = scopeById(context, stop.workstreamId, SYSTEM);
    if (!scope) continue;
    const locking = stop.workstreamId === waitIn?.id ? withLock : ifUnlocked;
    const message = await locking(workspaceLock(scope, stop.agentName), () => carryOut(scope, stop));
    if (message) await forward(scope, message);
  }
}

const STOPPING_MS = 30_000;

/** An agent that was just told to stop is busy only with that, so a dispatch waits for it, and does not refuse it. */
export async function letStop(scope: Scope, only: string | undefined): Promise<void> {
  const sql = `SELECT sender = '${SYSTEM}' AND steers AND created_at > ? FROM messages WHERE workstream_id = ? AND recipient = ?
    ORDER BY id DESC LIMIT 1`;
  const stopping = agentsOf(scope).filter(
    ({ name }) =>
      name === localName(scope, only ?? name) &&
      claimsOf(scope, name).length === 0 &&
      scope.store.number(sql, scope.now() - STOPPING_MS, scope.workstream.id, name),
  );
  if (stopping.length === 0) return;
  const hasStopped = ({ agent }: Observation): boolean =>
    agent.status !== "busy" && (!isIdle(agent.status) || queuedFor(scope, agent.name) === 0);
  for await (const observations of watchAgents(scope, stopping, Date.now() + STOPPING_MS))
    if (observations.some(hasStopped)) return;
}
