import { type Agent, agentsOf, findAgent, toAgent } from "../agents/agent";
import type { Observation } from "../agents/observe";
import { type List, listOf } from "../base/list";
import { isoTime } from "../base/text";
import { localName, type Scope, sessionName } from "../context/context";
import { HOME_MARK, RUN_MARK } from "../tmux/panes";
import { describeWorkspace, type Workspace } from "../workspaces/describe";
import { lookUpWorkspace } from "../workspaces/workspace";
import { reconcileWithStatus } from "./reconcile";

export interface Orphan {
  paneId: string;
  window: string;
  command: string;
}

export interface Roster extends List<Agent> {
  orphans: Orphan[];
}

/** Every agent of the workstream as it is now, the dead included, and the panes that none owns. */
export async function surveyCrew(scope: Scope): Promise<{ observations: Observation[]; orphans: Orphan[] }> {
  const look = await reconcileWithStatus(scope);
  const seen = new Map(look.observations.map((observation) => [observation.agent.id, observation]));
  const rows = agentsOf(scope);
  const marks = new Set([HOME_MARK, ...rows.map(({ token }) => token)]);
  const orphans = look.panes
    .filter(
      ({ session, mark }) =>
        session === sessionName(scope.workstream) && !marks.has(mark) && !mark.startsWith(RUN_MARK),
    )
    .map(({ paneId, window, command }) => ({ paneId, window, command }));
  return {
    observations: rows.map((agent) => (agent.status !== "terminated" && seen.get(agent.id)) || { agent, why: "" }),
    orphans,
  };
}

export async function listAgents(scope: Scope): Promise<Roster> {
  const { observations, orphans } = await surveyCrew(scope);
  return { ...listOf(observations.map(({ agent }) => toAgent(scope, agent))), orphans };
}

export interface AgentDetails {
  agent: Agent;
  workspace: Workspace | null;
  /** What its status rests on. */
  evidence: {
    reason: string;
    screen: { state: string; rule: string; hasDraft: boolean } | null;
    hook: { event: string; at: string } | null;
  };
}

export async function showAgent(scope: Scope, reference: string): Promise<AgentDetails> {
  const [observation] = (await reconcileWithStatus(scope, localName(scope, reference))).observations;
  const agent = observation?.agent ?? findAgent(scope, reference);
  const workspace = lookUpWorkspace(scope, agent.name);
  const seen = observation?.reading;
  return {
    agent: toAgent(scope, agent),
    workspace: workspace ? await describeWorkspace(scope, workspace) : null,
    evidence: {
      reason: observation?.why ?? "its pane is gone, or its program exited",
      screen: seen ? { state: seen.state, rule: seen.rule, hasDraft: seen.draft !== "" } : null,
      hook: agent.hookState ? { event: agent.hookState, at: isoTime(agent.hookAt ?? 0) } : null,
    },
  };
}
