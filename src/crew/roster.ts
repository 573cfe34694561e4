import { type Agent, agentsOf, findAgent, toAgent } from "../agents/agent";
import type { List } from "../base/list";
import { isoTime } from "../base/text";
import { localName, type Scope, sessionName } from "../context/context";
import { HOME_MARK } from "../tmux/panes";
import { lookUpWorkspace, toWorkspace, type Workspace } from "../workspaces/workspace";
import { reconcileWithStatus } from "./reconcile";

export interface Orphan {
  paneId: string;
  window: string;
  command: string;
}

export interface Roster extends List<Agent> {
  orphans: Orphan[];
}

export async function listAgents(scope: Scope): Promise<Roster> {
  const { sightings, panes } = await reconcileWithStatus(scope);
  const seen = new Map(sightings.map(({ agent }) => [agent.id, agent]));
  const rows = agentsOf(scope);
  const marks = new Set([HOME_MARK, ...rows.map(({ token }) => token)]);
  const items = rows.map((row) => toAgent(scope, row.status === "terminated" ? row : (seen.get(row.id) ?? row)));
  const orphans = panes
    .filter(({ session, mark }) => session === sessionName(scope.workstream) && !marks.has(mark))
    .map(({ paneId, window, command }) => ({ paneId, window, command }));
  return { items, count: items.length, orphans };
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
  const [sighting] = (await reconcileWithStatus(scope, localName(scope, reference))).sightings;
  const agent = sighting?.agent ?? findAgent(scope, reference);
  const workspace = lookUpWorkspace(scope, agent.name);
  const seen = sighting?.reading;
  return {
    agent: toAgent(scope, agent),
    workspace: workspace ? toWorkspace(workspace) : null,
    evidence: {
      reason: sighting?.why ?? "its pane is gone, or its program exited",
      screen: seen ? { state: seen.state, rule: seen.rule, hasDraft: seen.draft !== "" } : null,
      hook: agent.hookState ? { event: agent.hookState, at: isoTime(agent.hookAt ?? 0) } : null,
    },
  };
}
