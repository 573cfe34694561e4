import { endProcesses, familyOf } from "../base/end-processes";
import { findProcess, livenessOf, type ProcessInfo } from "../base/process-table";
import { removeFolder } from "../base/remove-folder";
import type { Scope } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { isHostError } from "../hosts/failures";
import { tmuxError } from "../tmux/client";
import { killPane } from "../tmux/panes";
import { type AgentRow, addressOf, agentFolder, reloadAgent } from "./agent";
import { fetchRecords } from "./host-records";
import { type Observation, observeAgents, outOfReach } from "./observe";
import { saveScrollback } from "./scrollback";

type Ending = Pick<Observation, "agent" | "pane">;

function processesOf({ agent, pane }: Ending): ProcessInfo[] {
  const identity = agent.process ?? "";
  const pid = Number.parseInt(identity, 10);
  const liveness = livenessOf(identity);
  // A program can outlive its pane, and its children can outlive it. A pid that is now another's is left alone.
  const isOurs = liveness === "alive" || (liveness === "gone" && pane !== undefined && !findProcess(pid));
  const leaders = new Set([
    ...(identity && isOurs ? [pid] : []),
    ...(pane && !pane.isDead && liveness === "alive" ? [pane.pid] : []),
  ]);
  return [...leaders].flatMap(familyOf);
}

export const endErrand: Errand<Ending, void> = errand("end", async ({ env }, ending: Ending) => {
  const { agent, pane } = ending;
  const processes = processesOf(ending);
  if (pane) await killPane({ socket: agent.socket, env }, { ...addressOf(agent), paneId: pane.paneId });
  await endProcesses(processes);
});

/** Removes the agent's pane and ends every process that it started. */
export async function endProgram(scope: Scope, agent: AgentRow): Promise<void> {
  // It also tidies up after an interrupt.
  const site = { ...scope, signal: undefined };
  const look = async (): Promise<Observation> =>
    (await observeAgents(site, [agent], () => false)).observations[0] as Observation;
  const observation = await look();
  const { pane, failure } = observation;
  if (observation.agent.status === "unreachable" || failure) throw outOfReach(observation);
  if (pane) await saveScrollback(scope, { ...observation.agent, paneId: pane.paneId });
  await endErrand(site, agent.host, { agent: observation.agent, pane });
  await fetchRecords(site, reloadAgent(scope, agent), "whole");
  if (pane && (await look()).pane) throw tmuxError(`it did not remove the pane of ${agent.name}`);
}

/** On a host that is out of reach it stays, until that name is used again or the workstream is destroyed. */
export async function removeAgentFolder(scope: Scope, { name, host }: AgentRow): Promise<void> {
  const site = { ...scope, signal: undefined };
  await forgetErrand(site, host, name).catch((error) => {
    if (!isHostError(error)) throw error;
  });
}

export const forgetErrand: Errand<string, void> = errand("forget agent", (site, name: string) =>
  removeFolder(agentFolder(site, name)),
);
