import { type AgentRow, agentsOf, lookUpAgent } from "../agents/agent";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { closeAgent } from "../crew/close-agent";
import { waitForAgents } from "../crew/wait-agents";
import { brokenLineOf } from "../hosts/failures";
import { lookUpHost } from "../hosts/hosts";
import { claimsOf } from "../tasks/queries";
import { openReviewBy } from "../tasks/reviews";
import { removeWorkspace } from "../workspaces/remove";
import { workspacesOf } from "../workspaces/workspace";
import { isFinished } from "./read-round";
import type { Run } from "./run-state";

const END_OF_TURN_SECONDS = 15;

async function closeIdle(scope: Scope, { name, status }: AgentRow): Promise<void> {
  // A turn goes on for a moment after its task has closed, and its tokens are recorded at its end.
  if (status === "busy") await waitForAgents(scope, [name], { timeout: END_OF_TURN_SECONDS }).catch(() => {});
  if (status !== "needs_permission" || isFinished(scope)) await closeAgent(scope, name, { discardWorkspace: true });
}

/** Closes the agents that runs have started, except those that are in the middle of something, or on a host that is down. */
export async function closeIdleRunAgents({ scope }: Run): Promise<void> {
  const left = new Map<string, Set<string>>();
  const unlessDown = async (host: string | null, name: string, work: () => Promise<unknown>): Promise<void> => {
    const leaveOn = (down: string): void => void left.set(down, (left.get(down) ?? new Set<string>()).add(name));
    if (host && lookUpHost(scope, host)?.lostAt) return leaveOn(host);
    await work().catch((error) => (host && brokenLineOf(error) ? leaveOn(host) : Promise.reject(error)));
  };
  const isDone = ({ name, seat, status }: AgentRow): boolean =>
    seat !== null && status !== "unreachable" && claimsOf(scope, name).length === 0 && !openReviewBy(scope, name);
  const done = agentsOf(scope).filter(isDone);
  await Promise.all(done.map((agent) => unlessDown(agent.host, agent.name, () => closeIdle(scope, agent))));
  // An earlier run may have been killed between making a workspace and its agent, or between ending the two.
  for (const { agentName, isDisposable, host } of workspacesOf(scope))
    if (isDisposable && !lookUpAgent(scope, agentName))
      await unlessDown(host, agentName, () => removeWorkspace(scope, agentName, "its run has ended"));
  for (const [host, names] of left)
    scope.warn(
      `Left on ${host}, which cannot be reached: ${listSome([...names].sort())}. Once it is back, the next run or a destroy saves their work and removes them`,
    );
}
