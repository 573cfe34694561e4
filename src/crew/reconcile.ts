import { type AgentRow, agentFolder, reloadAgent } from "../agents/agent";
import { liveAgents, liveProcesses } from "../agents/lists";
import { updateMuCommand } from "../agents/mu-command";
import type { CrewObservation, Observation } from "../agents/observe";
import { noteLabels } from "../agents/window-labels";
import { codeOf, messageOf } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { groupBy } from "../base/list";
import { isOnTerminal } from "../base/process-table";
import { type Context, type Scope, scopeById } from "../context/context";
import { callCouriers } from "../messages/courier";
import { repairInconsistentTasks } from "../tasks/rewrites";
import { gatingSubmissions } from "../tasks/submissions";
import { unfinishedWorkspaces } from "../workspaces/unfinished";
import { knownSocket } from "../workstreams/session";
import { afterCommit } from "./after-commit";

// Every verb comes through here, so what is seldom needed is loaded only then.
const repairs = (): Promise<typeof import("./repairs")> => import("./repairs");
const observing = (): Promise<typeof import("../agents/observe")> => import("../agents/observe");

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

export const needsRepair = ({ agent, failure }: Observation): boolean =>
  !failure && (!agent.paneId || agent.status === "terminated");

/** Compares the registry with tmux, and puts right whatever a dead agent or a killed invocation left. */
export async function reconcile(
  context: Context,
  readsScreenOf: (agent: AgentRow) => boolean = () => false,
  alsoSocket?: string,
): Promise<CrewObservation> {
  // The keeper of a host's line does all this for that host, so that no verb waits for one that it has no need of.
  const alive = liveAgents(context).filter((agent) => agent.host === null || readsScreenOf(agent));
  const local = alive.filter(({ host }) => host === null);
  repairMuCommands(context, local);
  if (local.some(({ isAskedToTrust }) => isAskedToTrust))
    await (await import("../agents/share-trust")).shareTrust(context, local);
  const current = alive.map((agent) => (agent.isAskedToTrust ? reloadAgent(context, agent) : agent));
  const look: CrewObservation =
    current.length > 0 || alsoSocket
      ? await (await observing()).observeAgents(context, current, readsScreenOf, { alsoSocket, isImpatient: true })
      : { observations: [], panes: [] };
  noteLabels(context, look.panes);
  for (const observation of look.observations.filter(needsRepair))
    await (await repairs()).repairAgent(context, observation);
  if (unfinishedWorkspaces(context, null).length > 0) await (await repairs()).repairWorkspaces(context, null);
  if (gatingSubmissions(context).length > 0) await (await repairs()).repairLandings(context);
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
  return { observations: await (await observing()).settleObservations(scope, wanted), panes };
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
