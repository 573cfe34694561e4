import { type AgentRow, agentsOf } from "../agents/agent";
import { type CrewObservation, observeAgents } from "../agents/observe";
import type { Scope } from "../context/context";
import { needsRepair } from "./reconcile";
import { repairAgent } from "./repairs";

/** What `reconcile` does for this machine, for one of the workstream's hosts. It waits until the line answers or breaks. */
export async function reconcileHost(
  scope: Scope,
  host: string,
  readsScreenOf: (agent: AgentRow) => boolean,
): Promise<CrewObservation> {
  const alive = agentsOf(scope).filter((agent) => agent.host === host && agent.status !== "terminated");
  const look = await observeAgents(scope, alive, readsScreenOf);
  for (const observation of look.observations.filter(needsRepair)) await repairAgent(scope, observation);
  return look;
}
