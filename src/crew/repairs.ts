import { type AgentRow, agentFolder, lifeLock, reloadAgent } from "../agents/agent";
import { endProgram, removeAgentFolder } from "../agents/end";
import { removeLaunchFiles } from "../agents/launch-file";
import { type Observation, observeAgent } from "../agents/observe";
import { paneErrand, recordPane } from "../agents/open-pane";
import { retireAgent } from "../agents/register";
import { messageOf } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { type Context, lockPath, type Scope, scopeById } from "../context/context";
import { isHostError } from "../hosts/failures";
import { act, logEvent } from "../journal/act";
import { saveClaims } from "../landing/drafts";
import { finishAbandoned } from "../landing/verdict";
import { ifUnlocked } from "../store/lock";
import { reapTasks } from "../tasks/status";
import { gatingSubmissions } from "../tasks/submissions";
import { finishRemoving } from "../workspaces/remove";
import { unfinishedWorkspaces } from "../workspaces/unfinished";
import { workspaceLock } from "../workspaces/workspace";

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
  const { agent, pane, failure } = await observeAgent(scope, seen);
  if (agent.paneId || agent.status === "terminated" || failure) return;
  if (pane) return void recordPane(scope, agent, await paneErrand(scope, agent.host, pane));
  await recordDeath(scope, agent, "the command that was starting it was ended");
  // An agent that was being restarted stays on the list, since its conversation can still be resumed.
  if (agent.process !== null) return;
  await removeAgentFolder(scope, agent);
  retireAgent(scope, agent);
}

/** For an agent that was seen dead, or with no pane. */
export async function repairAgent(context: Context, observation: Observation): Promise<void> {
  const { agent } = observation;
  const scope = scopeById(context, agent.workstreamId, SYSTEM);
  if (scope)
    await ifUnlocked(lifeLock(scope, agent.name), async () =>
      agent.paneId ? recordDeath(scope, agent, observation.why, !observation.isServerGone) : finishSpawn(scope, agent),
    ).catch((error) => {
      // A death is recorded only with the agent's work, so the next look at its host takes it up again.
      if (!isHostError(error)) throw error;
    });
  if (!agent.paneId) observation.agent = reloadAgent(context, agent);
}

export async function repairWorkspaces(context: Context, host: string | null): Promise<void> {
  for (const { workstreamId, agentName } of unfinishedWorkspaces(context, host)) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (!scope) continue;
    // Every verb comes through here, and none should fail over a folder that it has no need of.
    await ifUnlocked(workspaceLock(scope, agentName), () => finishRemoving(scope, agentName)).catch((error) =>
      scope.warn(`A half-made or half-removed workspace of ${agentName} is still there: ${messageOf(error)}`),
    );
  }
}

/** A submission that is `gating` while nobody holds the landing lock was left so by a landing that was killed. */
export async function repairLandings(context: Context): Promise<void> {
  for (const { workstreamId } of gatingSubmissions(context)) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (!scope) continue;
    await ifUnlocked(lockPath(scope, "landing"), () => finishAbandoned(scope)).catch((error) =>
      scope.warn(`A landing in ${scope.workstream.name} that was cut short could not be finished: ${messageOf(error)}`),
    );
  }
}
