import { rmSync } from "node:fs";
import { endProcesses, familyOf } from "../base/end-processes";
import { fateOf, findProcess, type ProcessInfo } from "../base/process-table";
import type { Scope } from "../context/context";
import { tmuxError } from "../tmux/client";
import { killPane } from "../tmux/panes";
import { type AgentRow, addressOf, agentFolder, serverOfAgent } from "./agent";
import { lookAt, type Sighting } from "./observe";

function processesOf({ agent, pane }: Sighting): ProcessInfo[] {
  const identity = agent.process ?? "";
  const pid = Number.parseInt(identity, 10);
  const fate = fateOf(identity);
  // A program can outlive its pane, and its children can outlive it. A pid that is now another's is left alone.
  const isOurs = fate === "alive" || (fate === "gone" && pane !== undefined && !findProcess(pid));
  const leaders = new Set([
    ...(identity && isOurs ? [pid] : []),
    ...(pane && !pane.isDead && fate === "alive" ? [pane.pid] : []),
  ]);
  return [...leaders].flatMap(familyOf);
}

/** Removes the agent's pane and ends every process that it started. */
export async function endProgram(scope: Scope, agent: AgentRow): Promise<void> {
  const look = async (): Promise<Sighting> => (await lookAt(scope, [agent], () => false)).sightings[0] as Sighting;
  const sighting = await look();
  if (sighting.agent.status === "unreachable") throw tmuxError(`${agent.name}: ${sighting.why}`);
  const processes = processesOf(sighting);
  if (sighting.pane) await killPane(serverOfAgent(scope, agent), { ...addressOf(agent), paneId: sighting.pane.paneId });
  await endProcesses(processes);
  if (sighting.pane && (await look()).pane) throw tmuxError(`it did not remove the pane of ${agent.name}`);
}

export const removeAgentFolder = (scope: Scope, name: string): void =>
  rmSync(agentFolder(scope, name), { recursive: true, force: true });
