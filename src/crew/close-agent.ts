import { type AgentRow, findAgent, lifeLock, lookUpAgent } from "../agents/agent";
import { endProgram, removeAgentFolder } from "../agents/end";
import { retireAgent } from "../agents/register";
import { localName, type Scope } from "../context/context";
import { act, logEvent } from "../history/act";
import { withLock } from "../store/lock";
import { reapTasks } from "../tasks/status";
import { type Removal, removeWorkspace, unmergedWork } from "../workspaces/remove";
import { lookUpWorkspace, toWorkspace, type Workspace } from "../workspaces/workspace";

export interface AgentClosing {
  agentName: string;
  changed: boolean;
  /** Its tasks, which are open again. */
  released: string[];
  /** Its workspace, when that holds unmerged work and so stays. */
  workspace: Workspace | null;
  freed: Removal | null;
}

/** Ends the agent's program and gives its tasks back. The caller holds its life lock. */
export async function dismiss(scope: Scope, agent: AgentRow): Promise<string[]> {
  await endProgram(scope, agent);
  const released = act(scope, () => {
    retireAgent(scope, agent);
    logEvent(scope, "agent.closed", `Closed ${agent.name}`, { agent: agent.name });
    return reapTasks(scope, agent.name, `its owner ${agent.name} was closed`);
  });
  removeAgentFolder(scope, agent.name);
  return released;
}

export async function closeAgent(
  scope: Scope,
  reference: string,
  { discardWorkspace }: { discardWorkspace?: boolean },
): Promise<AgentClosing> {
  const agentName = localName(scope, reference);
  const hasExisted = scope.store.number(
    "SELECT count(*) FROM agents WHERE workstream_id = ? AND name = ?",
    scope.workstream.id,
    agentName,
  );
  if (!hasExisted) findAgent(scope, agentName);
  return withLock(lifeLock(scope, agentName), async () => {
    const agent = lookUpAgent(scope, agentName);
    const released = agent ? await dismiss(scope, agent) : [];
    const workspace = lookUpWorkspace(scope, agentName);
    const stays = workspace && !discardWorkspace && (!agent || (await unmergedWork(scope, workspace)));
    const freed = workspace && !stays ? await removeWorkspace(scope, workspace) : null;
    return {
      agentName,
      changed: Boolean(agent || freed),
      released,
      workspace: stays ? toWorkspace(workspace) : null,
      freed,
    };
  });
}
