import { existsSync } from "node:fs";
import {
  type AgentRow,
  agentFolder,
  agentsOf,
  inputLock,
  lookUpAgent,
  queuedFor,
  reloadAgent,
  serverOfAgent,
} from "../agents/agent";
import { muCommandIn } from "../agents/mu-command";
import { shareTrust } from "../agents/share-trust";
import { nextObservationMs } from "../agents/watch";
import { SYSTEM } from "../base/limits";
import { MU_ENTRY } from "../base/paths";
import { shellLine } from "../base/shell";
import { pollFor } from "../base/time";
import { type Context, lockPath, type Scope, scopeById } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { isLocked, tryLock, withLock } from "../store/lock";
import { noFormats, tryTmux } from "../tmux/client";
import { stateVariables } from "../workstreams/session";
import { deliverNext } from "./deliver";

// No hook says that a dialog was answered, a draft cleared or a turn interrupted. So while an agent has a queue, a
// courier watches it: a job of the tmux server, which ends with the queue, the agent or the server.

const SHIFT_MS = 10 * 60_000;

type Job = "drain" | "lookout";

export const jobLock = (scope: Scope, job: Job, name: string): string => lockPath(scope, `${job}-${name}`);

export const callCourier = (scope: Scope, agent: AgentRow): Promise<void> => startJob(scope, agent, "drain");

/** Has the agent's tmux server run one of mu's internal verbs for it, unless that is running already. */
export async function startJob(scope: Scope, agent: AgentRow, verb: Job): Promise<void> {
  if (!agent.paneId || isLocked(jobLock(scope, verb, agent.name))) return;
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

/** The courier's own work. Gives the number of messages that it typed. */
export async function drainQueue(scope: Scope, name: string): Promise<number> {
  const agent = lookUpAgent(scope, name);
  const release = agent && (await pollFor(() => tryLock(jobLock(scope, "drain", name)), 100));
  if (!agent || !release) return 0;
  let typed = 0;
  try {
    const everyMs = (): number => nextObservationMs([{ agent: reloadAgent(scope, agent), why: "" }], scope.now(), 400);
    for await (const _ of watchCommits(scope.store.path, { everyMs, deadline: Date.now() + SHIFT_MS })) {
      if (reloadAgent(scope, agent).status === "terminated") return typed;
      // A person may answer the question of trust in one pane, with no other command running to see it.
      if (reloadAgent(scope, agent).isAskedToTrust) await shareTrust(scope, agentsOf(scope));
      const outcome = await withLock(inputLock(scope, name), () => deliverNext(scope, reloadAgent(scope, agent)));
      if (outcome === "empty") break;
      if (outcome === "typed") typed++;
    }
  } finally {
    release();
  }
  // A sender that came just now saw the lock held, and called nobody.
  if (queuedFor(scope, name) > 0) await callCourier(scope, reloadAgent(scope, agent));
  return typed;
}
