import type { Scope } from "../context/context";
import { projectOf } from "./project-of";
import { backendAt, workspacesOf } from "./workspace";

/** Tells one machine's workspaces with refs of their own where the target is now, so that an agent's rebase goes onto that. */
export async function showTargetToAll(scope: Scope, host: string | null = null): Promise<void> {
  const there = workspacesOf(scope).filter((each) => each.host === host);
  // One that is broken is dealt with when it is next used.
  await Promise.allSettled(
    there.map(async (each) => (await backendAt(scope, each)).showTarget?.(projectOf(scope), each)),
  );
}
