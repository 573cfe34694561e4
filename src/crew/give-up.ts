import { agentsOf, lookUpAgent } from "../agents/agent";
import { retireAgent } from "../agents/register";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { reapTasks } from "../tasks/status";
import { removeBranch } from "../vcs/git-backend";
import { gitTarget } from "../vcs/git-target";
import { projectOf } from "../workspaces/project-of";
import type { Removal } from "../workspaces/remove";
import { workspacesWhere } from "../workspaces/workspace";

/**
 * Forgets an agent and its workspace on a host that cannot be reached. Its branch stays if commits were ever fetched to it.
 * Gives the tasks that are open again.
 */
export async function giveUpAgent(
  scope: Scope,
  name: string,
  host: string,
): Promise<{ released: string[]; freed: Removal | null }> {
  const released = act(scope, () => {
    const agent = lookUpAgent(scope, name);
    if (!agent) return [];
    retireAgent(scope, agent);
    logEvent(scope, "agent.closed", `Gave up ${name}, since ${host} cannot be reached`, { agent: name });
    return reapTasks(scope, name, `its owner ${name} was given up with ${host}`);
  });
  const [workspace] = workspacesWhere(scope, "agent_name = ?", name);
  if (!workspace) return { released, freed: null };
  const [project, { branch, base }] = [projectOf(scope), workspace];
  const isKept = ((await gitTarget.tip(project, branch)) ?? base) !== base;
  if (!isKept) await removeBranch(project, branch, undefined);
  scope.store.write(() => {
    logEvent(scope, "workspace.freed", `Gave up the workspace of ${name} on ${host}`, { agent: name });
    scope.store.run("DELETE FROM workspaces WHERE id = ?", workspace.id);
  });
  return { released, freed: { agentName: name, rescue: null, keptBranch: isKept ? branch : null } };
}

/** The same for all that a host has. */
export async function giveUpHost(scope: Scope, host: string): Promise<Removal[]> {
  const agents = agentsOf(scope).flatMap((agent) => (agent.host === host ? agent.name : []));
  const owners = workspacesWhere(scope, "host = ?", host).map(({ agentName }) => agentName);
  const removals: Removal[] = [];
  for (const name of new Set([...agents, ...owners])) {
    const { freed } = await giveUpAgent(scope, name, host);
    if (freed) removals.push(freed);
  }
  return removals;
}
