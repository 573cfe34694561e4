import { type Agent, agentDied, findAgent, isIdle, queuedFor, reloadAgent, toAgent } from "../agents/agent";
import { stepForDialog } from "../agents/keyboard";
import type { Observation } from "../agents/observe";
import { watchAgents } from "../agents/watch";
import { MusterError, type NextStep, step } from "../base/errors";
import { deadlineAfter } from "../base/time";
import type { Scope } from "../context/context";
import { reconcile, reconcileEvery } from "./reconcile";

export interface AgentWait {
  /** The agent that ended the wait. */
  firing: Agent | null;
  all: Agent[];
  timedOut: boolean;
  nextSteps: NextStep[];
}

/** Idle with nothing queued, or in a dialog. */
export function isAtRest(scope: Scope, { agent }: Observation): boolean {
  if (agent.status === "needs_permission") return true;
  // A message that went out since the look has started another turn.
  return (
    isIdle(agent.status) &&
    scope.store.read(
      () => queuedFor(scope, agent.name) === 0 && reloadAgent(scope, agent).promptedAt === agent.promptedAt,
    )
  );
}

export async function waitForAgents(
  scope: Scope,
  references: string[],
  { any, timeout = 600 }: { any?: boolean; timeout?: number },
): Promise<AgentWait> {
  if (references.length === 0) throw new MusterError("UsageError", "Name at least one agent to wait for");
  const agents = references.map((reference) => findAgent(scope, reference));
  const keepReconciled = reconcileEvery(scope, 5000);
  let all: Agent[] = [];
  for await (const observations of watchAgents(scope, agents, deadlineAfter(timeout))) {
    all = observations.map(({ agent }) => toAgent(scope, agent));
    const resting = observations
      .filter((observation) => isAtRest(scope, observation))
      .sort((a, b) => a.agent.statusSince - b.agent.statusSince);
    const firing = any ? resting[0] : resting[observations.length - 1];
    if (firing) {
      const inDialog = resting.filter(({ agent }) => agent.status === "needs_permission");
      const nextSteps = [
        step("see what it shows", `mu agent read ${firing.agent.name} -n 30`),
        ...inDialog.map(stepForDialog),
      ];
      return { firing: toAgent(scope, firing.agent), all, timedOut: false, nextSteps };
    }
    const dead = all.find(({ status }) => status === "terminated");
    await (dead ? reconcile(scope) : keepReconciled());
    if (dead) throw agentDied(dead.name);
  }
  return {
    firing: null,
    all,
    timedOut: true,
    nextSteps: [step("wait on", `mu agent wait ${references.join(" ")}${any ? " --any" : ""}`)],
  };
}
