import { type AgentRow, agentFolder, lifeLock, reloadAgent } from "../agents/agent";
import { endProgram, removeAgentFolder } from "../agents/end";
import { paneFields } from "../agents/launch";
import { removeLaunchFiles } from "../agents/launch-file";
import { liveAgents, liveProcesses } from "../agents/lists";
import { updateMuCommand } from "../agents/mu-command";
import {
  type CrewObservation,
  type Observation,
  observeAgent,
  observeAgents,
  settleObservations,
} from "../agents/observe";
import { retireAgent } from "../agents/register";
import { shareTrust } from "../agents/share-trust";
import { noteLabels } from "../agents/window-labels";
import { codeOf, messageOf } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { groupBy } from "../base/list";
import { isOnTerminal } from "../base/process-table";
import { type Context, lockPath, type Scope, scopeById } from "../context/context";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import { finishAbandoned, gatingSubmissions } from "../landing/verdict";
import { callCouriers } from "../messages/courier";
import { ifUnlocked } from "../store/lock";
import { repairInconsistentTasks } from "../tasks/rewrites";
import { reapTasks } from "../tasks/status";
import { finishRemoving } from "../workspaces/remove";
import { unfinishedWorkspaces } from "../workspaces/unfinished";
import { workspaceLock } from "../workspaces/workspace";
import { knownSocket } from "../workstreams/session";
import { afterCommit } from "./after-commit";

async function recordDeath(scope: Scope, agent: AgentRow, why: string, isFailure = false): Promise<void> {
  if (reloadAgent(scope, agent).token === agent.token) {
    // The launch files hold the caller's environment.
    removeLaunchFiles(agentFolder(scope, agent.name));
    await saveClaims(scope, agent.name, "its agent died");
  }
  act(scope, () => {
    const current = reloadAgent(scope, agent);
    if (current.status === "terminated" || current.token !== agent.token) return;
    scope.store.update("agents", current, { status: "terminated", statusSince: scope.now() });
    logEvent(scope, "agent.died", `${agent.name} died: ${why}`, { agent: agent.name });
    reapTasks(scope, agent.name, `its owner ${agent.name} died (${why})`, isFailure);
  });
}

/** For an agent whose restart failed. The caller holds its life lock. */
export async function markRestartFailed(scope: Scope, agent: AgentRow, why: string): Promise<void> {
  if ((await observeAgent(scope, agent)).pane?.isDead === false) await endProgram(scope, agent);
  await recordDeath(scope, agent, why);
}

/** The process that was starting the agent died: keep its pane if it got as far as one. */
async function finishSpawn(scope: Scope, seen: AgentRow): Promise<void> {
  const { agent, pane } = await observeAgent(scope, seen);
  if (agent.paneId || agent.status === "terminated") return;
  if (pane) return void scope.store.update("agents", agent, paneFields(pane));
  await recordDeath(scope, agent, "the command that was starting it was ended");
  // An agent that was being restarted stays on the list, since its conversation can still be resumed.
  if (agent.process !== null) return;
  removeAgentFolder(scope, agent.name);
  retireAgent(scope, agent);
}

async function repairAgent(context: Context, observation: Observation): Promise<void> {
  const { agent } = observation;
  if (agent.paneId && agent.status !== "terminated") return;
  const scope = scopeById(context, agent.workstreamId, SYSTEM);
  if (scope)
    await ifUnlocked(lifeLock(scope, agent.name), async () =>
      agent.paneId ? recordDeath(scope, agent, observation.why, !observation.isServerGone) : finishSpawn(scope, agent),
    );
  if (!agent.paneId) observation.agent = reloadAgent(context, agent);
}

async function repairWorkspaces(context: Context): Promise<void> {
  for (const { workstreamId, agentName } of unfinishedWorkspaces(context)) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (!scope) continue;
    // Every verb comes through here, and none should fail over a folder that it has no need of.
    await ifUnlocked(workspaceLock(scope, agentName), () => finishRemoving(scope, agentName)).catch((error) =>
      scope.warn(`A half-made or half-removed workspace of ${agentName} is still there: ${messageOf(error)}`),
    );
  }
}

/** A submission that is `gating` while nobody holds the landing lock was left so by a landing that was killed. */
async function repairLandings(context: Context): Promise<void> {
  for (const { workstreamId } of gatingSubmissions(context)) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (!scope) continue;
    await ifUnlocked(lockPath(scope, "landing"), () => finishAbandoned(scope)).catch((error) =>
      scope.warn(`A landing in ${scope.workstream.name} that was cut short could not be finished: ${messageOf(error)}`),
    );
  }
}

function repairMuCommands(context: Context, agents: AgentRow[]): void {
  for (const [workstreamId, crew] of groupBy(agents, (agent) => agent.workstreamId)) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (!scope) continue;
    for (const { name } of crew) {
      try {
        updateMuCommand(agentFolder(scope, name));
      } catch (error) {
        // The agent may have been closed, and its folder removed, just now.
        if (codeOf(error) !== "ENOENT") scope.warn(`The mu of ${name} could not be updated: ${messageOf(error)}`);
      }
    }
  }
}

/** Compares the registry with tmux, and puts right whatever a dead agent or a killed invocation left. */
export async function reconcile(
  context: Context,
  readsScreenOf: (agent: AgentRow) => boolean = () => false,
  alsoSocket?: string,
): Promise<CrewObservation> {
  const alive = liveAgents(context);
  repairMuCommands(context, alive);
  await shareTrust(context, alive);
  const current = alive.map((agent) => (agent.isAskedToTrust ? reloadAgent(context, agent) : agent));
  const look = await observeAgents(context, current, readsScreenOf, alsoSocket);
  noteLabels(context, look.panes);
  for (const observation of look.observations) await repairAgent(context, observation);
  await repairWorkspaces(context);
  await repairLandings(context);
  repairInconsistentTasks(context);
  const reachable = new Set(look.observations.filter(({ pane }) => pane && !pane.isDead).map(({ agent }) => agent.id));
  if (reachable.size > 0) await callCouriers(context, ({ id }) => reachable.has(id));
  await afterCommit(context);
  return look;
}

/** A reconcile that also finds the true status of each of this workstream's agents, or of one. */
export async function reconcileWithStatus(scope: Scope, onlyName?: string): Promise<CrewObservation> {
  const isWanted = ({ workstreamId, name }: AgentRow): boolean =>
    workstreamId === scope.workstream.id && name === (onlyName ?? name);
  const { observations, panes } = await reconcile(scope, isWanted, knownSocket(scope));
  const wanted = observations.filter(({ agent }) => isWanted(agent));
  return { observations: await settleObservations(scope, wanted), panes };
}

/** False if every agent's process is still there, which costs no call to tmux. */
export const mayAnyoneHaveDied = (context: Context): boolean =>
  !liveProcesses(context).every((each) => isOnTerminal(each ?? ""));

const WHILE_ALL_LIVE_MS = 10_000;

/** For a verb that keeps running: a function that reconciles, unless it did so a moment ago. */
export function reconcileEvery(context: Context, milliseconds: number): () => Promise<void> {
  let lastAt = Date.now();
  return async () => {
    const age = Date.now() - lastAt;
    if (age < milliseconds) return;
    // A sandboxed agent cannot pass on its own alerts, so they may be waiting even though nobody has died.
    if (age < WHILE_ALL_LIVE_MS && !mayAnyoneHaveDied(context)) return afterCommit(context);
    lastAt = Date.now();
    await reconcile(context);
  };
}
