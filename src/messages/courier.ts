import { existsSync } from "node:fs";
import { type AgentRow, agentFolder, inputLock, serverOfAgent } from "../agents/agent";
import { muCommandIn } from "../agents/mu-command";
import { SYSTEM } from "../base/limits";
import { MU_ENTRY } from "../base/paths";
import { shellLine } from "../base/shell";
import { type Context, lockPath, type Scope, scopeById } from "../context/context";
import { isLocked } from "../store/lock";
import { noFormats, tryTmux } from "../tmux/client";
import { stateVariables } from "../workstreams/session";

// No hook says that a dialog was answered, a draft cleared or a turn interrupted. So while an agent has a queue, a
// courier watches it: a job of the tmux server, which ends with the queue, the agent or the server.

type Job = "drain" | "lookout";

export const jobLock = (scope: Scope, job: Job, name: string): string => lockPath(scope, `${job}-${name}`);

export const callCourier = (scope: Scope, agent: AgentRow): Promise<void> => startJob(scope, agent, "drain");

/** Has the agent's tmux server run one of mu's internal verbs for it, unless that is running already. */
export async function startJob(scope: Scope, agent: AgentRow, verb: Job): Promise<void> {
  // On a host, the keeper of its line is its courier.
  if (agent.host !== null || !agent.paneId || isLocked(jobLock(scope, verb, agent.name))) return;
  const variables = Object.entries({ ...stateVariables(scope), PATH: scope.env.PATH ?? "" }).map((pair) =>
    pair.join("="),
  );
  // A long run can outlive its Node or its installation, while the agent's own mu is kept up to date.
  const own = [process.execPath, MU_ENTRY];
  const mu = own.every(existsSync) ? own : [muCommandIn(agentFolder(scope, agent.name))];
  const job = shellLine(["env", ...variables, ...mu, "agent", verb, `${scope.workstream.name}/${agent.name}`]);
  // tmux would show a job's output or failure in someone's pane. From a sandbox this fails, and the next hook calls again.
  await tryTmux(serverOfAgent(scope, agent), [["run-shell", "-b", noFormats(`${job} >/dev/null 2>&1 || true`)]]);
}

/** Sees that every queue has someone at work on it, whoever was killed. */
export async function callCouriers(
  context: Context,
  isReachable: (agent: AgentRow) => boolean = () => true,
): Promise<void> {
  const waiting = context.store.all<AgentRow>(
    `SELECT * FROM agents WHERE status != 'terminated' AND (workstream_id, name) IN
     (SELECT workstream_id, recipient FROM messages WHERE state IN ('queued', 'pasted'))`,
  );
  for (const agent of waiting.filter(isReachable)) {
    const scope = scopeById(context, agent.workstreamId, SYSTEM);
    if (scope && !isLocked(inputLock(scope, agent.name))) await callCourier(scope, agent);
  }
}
