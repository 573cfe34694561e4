import type { AgentRow } from "../agents/agent";
import type { Scope } from "../context/context";
import type { LiveAgent } from "./rules/round";
import { isOnTheClock } from "./rules/time-limit";

/** Rounds are seconds apart, so a longer gap means that the machine was asleep or the run suspended. */
export const LONGEST_GAP_MS = 60_000;
/** Each write wakes every waiter, so a run that is killed may forget this much. */
const STORE_EVERY_MS = 30_000;

interface Reading {
  busyWith: string | null;
  busyMs: number;
  /** How much of it this run has stored. The row of a look may be older than that. */
  storedMs?: number;
  /** The last round, if the agent's time was running then. */
  runningAt?: number;
}

/** Adds up the time for which a run sees each agent at work. */
export class BusyClock {
  private readonly readings = new Map<number, Reading>();

  /** Takes a round's look at the agent, and gives its time so far. */
  read(scope: Scope, row: AgentRow, agent: LiveAgent, isPaused: boolean): number {
    const now = scope.now();
    const [claim] = agent.claims;
    const busyWith = claim ? `${claim.name}@${claim.claimedAt}` : `prompt@${row.promptedAt}`;
    const known: Reading = this.readings.get(row.id) ?? row;
    const last: Reading = known.busyWith === busyWith ? known : { busyWith, busyMs: 0 };
    const isRunning = isOnTheClock(agent) && !isPaused;
    const gap = now - (last.runningAt ?? now);
    const busyMs = last.busyMs + (isRunning && gap > 0 && gap < LONGEST_GAP_MS ? gap : 0);
    let storedMs = last.storedMs ?? last.busyMs;
    if (busyMs - storedMs >= STORE_EVERY_MS) {
      scope.store.update("agents", row, { busyWith, busyMs });
      storedMs = busyMs;
    }
    this.readings.set(row.id, { busyWith, busyMs, storedMs, runningAt: isRunning ? now : undefined });
    return busyMs;
  }
}
