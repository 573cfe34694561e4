import type { Scope } from "../context/context";
import { backendOf, projectOf, workspacesOf } from "./workspace";

/** Tells the workspaces with refs of their own where the target is now, so that an agent's rebase goes onto that. */
export async function showTargetToAll(scope: Scope): Promise<void> {
  // One that is broken is dealt with when it is next used.
  await Promise.allSettled(workspacesOf(scope).map((each) => backendOf(each).showTarget?.(projectOf(scope), each)));
}
