import type { Context } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { type AgentRow, isIdle, reloadAgent } from "./agent";
import { type Observation, observeAgents } from "./observe";

/** How soon to look again: at once after the report of a turn's end, since the screen is about to follow it, and seldom when at rest. */
export function nextObservationMs(observations: Observation[], now: number, atRestMs: number): number {
  if (
    observations.some(
      ({ agent }) => !isIdle(agent.status) && agent.hookState === "idle" && now - (agent.hookAt ?? 0) < 500,
    )
  )
    return 40;
  return observations.some(({ isTentative }) => isTentative) ? 130 : atRestMs;
}

/** Looks at the agents now, after every commit, and often enough to see what no hook reports. */
export async function* watchAgents(
  context: Context,
  agents: AgentRow[],
  deadline: number,
): AsyncGenerator<Observation[]> {
  let observations: Observation[] = [];
  const everyMs = (): number => nextObservationMs(observations, context.now(), 300);
  for await (const _ of watchCommits(context.store.path, { everyMs, deadline, signal: context.signal })) {
    ({ observations } = await observeAgents(
      context,
      agents.map((agent) => reloadAgent(context, agent)),
      () => true,
      { isImpatient: true },
    ));
    yield observations;
  }
}

/** Longer than it takes to see that a program has stopped with no report of it. */
const STOPPING_MS = 10_000;

/** For an agent that has just been interrupted. A look that tmux did not answer is no sign that it has stopped. */
export async function stopsSoon(context: Context, agent: AgentRow): Promise<boolean> {
  for await (const [observation] of watchAgents(context, [agent], Date.now() + STOPPING_MS))
    if (observation?.agent.status !== "busy" && observation?.agent.status !== "unreachable") return true;
  return false;
}
