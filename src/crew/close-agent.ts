import { adapterNamed } from "../adapters/registry";
import { type AgentRow, findAgent, lifeLock, lookUpAgent } from "../agents/agent";
import { endProgram, removeAgentFolder } from "../agents/end";
import { agentsEverIn } from "../agents/lists";
import { retireAgent } from "../agents/register";
import { watchAgents } from "../agents/watch";
import { explainError, messageOf, step } from "../base/errors";
import { localName, type Scope } from "../context/context";
import { brokenLineOf } from "../hosts/failures";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import type { MessageRow } from "../messages/message";
import { enqueue, pushQueue } from "../messages/send";
import { withLock } from "../store/lock";
import { reapTasks } from "../tasks/status";
import { toWorkspace, type Workspace } from "../workspaces/describe";
import { holdingsOf } from "../workspaces/holdings";
import { orElse } from "../workspaces/move-to-rescues";
import { type Removal, removeWorkspace } from "../workspaces/remove";
import { inspect, lookUpWorkspace, type WorkspaceRow } from "../workspaces/workspace";
import { giveUpAgent } from "./give-up";
import { isAtRest } from "./wait-agents";

export interface AgentClosing {
  agentName: string;
  changed: boolean;
  /** Its tasks, which are open again. */
  released: string[];
  /** Its workspace, when that holds unmerged work and so stays. */
  workspace: Workspace | null;
  freed: Removal | null;
}

const LAST_TURN_MS = 120_000;
const EXIT_MS = 10_000;

/** Lets the agent finish its turn and its queue, then has its CLI exit in its own way. */
async function letFinish(scope: Scope, agent: AgentRow): Promise<void> {
  let quit: MessageRow | undefined;
  for await (const [observation] of watchAgents(scope, [agent], Date.now() + LAST_TURN_MS)) {
    if (!observation || observation.agent.status === "terminated") return;
    if (observation.agent.status === "needs_permission" || (quit && scope.now() - quit.createdAt > EXIT_MS)) break;
    if (quit || !isAtRest(scope, observation)) continue;
    const command = adapterNamed(agent.adapter)?.commands.quit ?? (agent.adapter === "shell" && "exit");
    if (!command || observation.reading?.draft) return;
    quit = enqueue(scope, agent, command);
    await pushQueue(scope, agent, quit);
  }
  scope.warn(`${agent.name} did not come to an end by itself, so it is being ended`);
}

/** Ends the agent's program and gives its tasks back. The caller holds its life lock. */
export async function removeAgent(scope: Scope, agent: AgentRow): Promise<string[]> {
  await endProgram(scope, agent);
  await saveClaims(scope, agent.name, "its agent was closed");
  const released = act(scope, () => {
    retireAgent(scope, agent);
    logEvent(scope, "agent.closed", `Closed ${agent.name}`, { agent: agent.name });
    return reapTasks(scope, agent.name, `its owner ${agent.name} was closed`);
  });
  await removeAgentFolder(scope, agent);
  return released;
}

function mayHoldWork(scope: Scope, workspace: WorkspaceRow): Promise<boolean> {
  const { agentName } = workspace;
  return orElse(
    async () => (await holdingsOf(scope, workspace, await inspect(scope, workspace))).isUnmerged,
    (error) => {
      scope.warn(
        `The workspace of ${agentName} cannot be read, so it may hold work. To set it aside: mu workspace free ${agentName}\n${messageOf(error)}`,
      );
      return true;
    },
  );
}

interface CloseOptions {
  discardWorkspace?: boolean;
  graceful?: boolean;
  /** If its host cannot be reached, it is given up with the work that is there. */
  forgetHost?: boolean;
}

async function close(
  scope: Scope,
  agentName: string,
  { discardWorkspace, graceful }: CloseOptions,
): Promise<AgentClosing> {
  const agent = lookUpAgent(scope, agentName);
  if (agent && graceful) await letFinish(scope, agent);
  const released = agent ? await removeAgent(scope, agent) : [];
  const workspace = lookUpWorkspace(scope, agentName);
  const stays = workspace && !discardWorkspace && (!agent || (await mayHoldWork(scope, workspace)));
  if (stays) scope.store.update("workspaces", workspace, { isDisposable: 0 });
  const freed = workspace && !stays ? await removeWorkspace(scope, agentName, "its agent was closed") : null;
  return {
    agentName,
    changed: Boolean(agent || freed),
    released,
    workspace: stays ? toWorkspace(workspace) : null,
    freed,
  };
}

async function closeCutOff(
  scope: Scope,
  agentName: string,
  error: unknown,
  { forgetHost }: CloseOptions,
): Promise<AgentClosing> {
  const host = brokenLineOf(error);
  if (host === undefined) throw error;
  if (!forgetHost) {
    explainError(error).nextSteps.push(
      step("or give it up, with the work that is there", `mu agent close ${agentName} --forget-host`),
    );
    throw error;
  }
  scope.warn(`${agentName} may still run on ${host}. If that comes back, a destroy will end it and rescue its files`);
  return { agentName, changed: true, workspace: null, ...(await giveUpAgent(scope, agentName, host)) };
}

export async function closeAgent(scope: Scope, reference: string, options: CloseOptions): Promise<AgentClosing> {
  const agentName = localName(scope, reference);
  // Closing twice is no error, but a name that no agent ever had is.
  if (!agentsEverIn(scope).some(({ name }) => name === agentName)) findAgent(scope, agentName);
  return withLock(lifeLock(scope, agentName), async () => {
    const host = options.forgetHost ? lookUpWorkspace(scope, agentName)?.host : undefined;
    try {
      if (host) await (await import("../hosts/reach")).reachHost(scope, host);
      return await close(scope, agentName, options);
    } catch (error) {
      return closeCutOff(scope, agentName, error, options);
    }
  });
}
