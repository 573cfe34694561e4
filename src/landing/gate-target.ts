import type { Scope } from "../context/context";
import { Batch, type LandingMemory } from "./batch";
import { findDestination } from "./destination";
import { dropAbandonedGateRun } from "./gate-runs";
import { whileWanted, withLandingLock } from "./landing-lock";

/** Gates the target alone, unless it is known to pass, so that its verdict is there when the first work fails. */
export function gateTarget(scope: Scope, memory: LandingMemory, isWanted: () => boolean): Promise<void> {
  return withLandingLock(scope, async () => {
    dropAbandonedGateRun(scope);
    const { gate, target } = await Batch.start(scope, await findDestination(scope), { memory });
    if (gate && !gate.hasPassed(scope, target))
      await whileWanted(scope, isWanted, (own) => gate.check(own, target, []));
  });
}
