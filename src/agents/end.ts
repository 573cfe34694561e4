import { endProcesses, familyOf } from "../base/end-processes";
import { findProcess, livenessOf, type ProcessInfo } from "../base/process-table";
import { removeFolder } from "../base/remove-folder";
import type { Scope } from "../context/context";
import { tmuxError } from "../tmux/client";
import { killPane } from "../tmux/panes";
import { type AgentRow, addressOf, agentFolder, serverOfAgent } from "./agent";
import { type Observation, observeAgents } from "./observe";
import { saveScrollback } from "./scrollback";

function processesOf({ agent, pane }: Observation): ProcessInfo[] {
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

/** Removes the agent's pane and ends every process that it started. */
export async function endProgram(scope: Scope, agent: AgentRow): Promise<void> {
  const look = async (): Promise<Observation> =>
    (await observeAgents(scope, [agent], () => false)).observations[0] as Observation;
  const observation = await look();
  if (observation.agent.status === "unreachable") throw tmuxError(`${agent.name}: ${observation.why}`);
  if (observation.pane) await saveScrollback(scope, { ...observation.agent, paneId: observation.pane.paneId });
  const processes = processesOf(observation);
  if (observation.pane)
    await killPane(serverOfAgent(scope, agent), { ...addressOf(agent), paneId: observation.pane.paneId });
  await endProcesses(processes);
  if (observation.pane && (await look()).pane) throw tmuxError(`it did not remove the pane of ${agent.name}`);
}

export const removeAgentFolder = (scope: Scope, name: string): void => removeFolder(agentFolder(scope, name));
