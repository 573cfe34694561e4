import { MusterError, step } from "../base/errors";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { type Agent, findLiveAgent, isIdle, toAgent } from "./agent";
import { observeUntilSettled } from "./observe";

/** Marks an idle agent as available. The mark lasts until it is next given something to do. */
export async function freeAgent(scope: Scope, reference: string): Promise<{ agent: Agent; changed: boolean }> {
  const { agent, why } = await observeUntilSettled(scope, findLiveAgent(scope, reference));
  if (agent.status === "free") return { agent: toAgent(scope, agent), changed: false };
  if (!isIdle(agent.status)) {
    throw new MusterError(
      "AgentBusyError",
      `${agent.name} is ${agent.status} (${why}), and only an idle agent can be free`,
      [step("see what it is doing", `mu agent read ${agent.name}`)],
    );
  }
  return scope.store.write(() => {
    logEvent(scope, "agent.freed", `${agent.name} is free`, { agent: agent.name });
    return { agent: toAgent(scope, scope.store.update("agents", agent, { status: "free" })), changed: true };
  });
}
