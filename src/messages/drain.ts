import { agentsOf, inputLock, lookUpAgent, queuedFor, reloadAgent } from "../agents/agent";
import { shareTrust } from "../agents/share-trust";
import { nextObservationMs } from "../agents/watch";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { tryLock, withLock } from "../store/lock";
import { callCourier, jobLock } from "./courier";
import { deliverNext } from "./deliver";

const SHIFT_MS = 10 * 60_000;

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
