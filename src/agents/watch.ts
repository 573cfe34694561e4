import type { Context } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { type AgentRow, isIdle, reloadAgent } from "./agent";
import { lookAt, type Sighting } from "./observe";

/** How soon to look again: at once after the report of a turn's end, since the screen is about to follow it, and seldom when at rest. */
export function nextLookMs(sightings: Sighting[], now: number, atRestMs: number): number {
  if (
    sightings.some(
      ({ agent }) => !isIdle(agent.status) && agent.hookState === "idle" && now - (agent.hookAt ?? 0) < 500,
    )
  )
    return 40;
  return sightings.some(({ isTentative }) => isTentative) ? 130 : atRestMs;
}

/** Looks at the agents now, after every commit, and often enough to see what no hook reports. */
export async function* watchAgents(context: Context, agents: AgentRow[], deadline: number): AsyncGenerator<Sighting[]> {
  let sightings: Sighting[] = [];
  const everyMs = (): number => nextLookMs(sightings, context.now(), 300);
  for await (const _ of watchCommits(context.store.path, { everyMs, deadline, signal: context.signal })) {
    ({ sightings } = await lookAt(
      context,
      agents.map((agent) => reloadAgent(context, agent)),
      () => true,
    ));
    yield sightings;
  }
}
