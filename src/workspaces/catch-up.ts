import type { Scope } from "../context/context";
import { pathsIn } from "../vcs/changes";
import { keepSetUp } from "./prepare";
import { carriedIn, gitStoreOf, type WorkspaceRow } from "./workspace";

/** For a workspace that has been reset to `head`: brings what its set-up made up to date. */
export async function catchUp(scope: Scope, reset: WorkspaceRow, head: string, lastPin: string | null): Promise<void> {
  // A file that the set-up made is an ordinary one once the project tracks it.
  const tracked = await pathsIn(gitStoreOf(scope, reset), head, carriedIn(reset));
  const carried = JSON.stringify(carriedIn(reset).filter((path) => !tracked.includes(path)));
  const fresh = tracked.length > 0 ? scope.store.update("workspaces", reset, { carried }) : reset;
  await keepSetUp(scope, fresh, head, lastPin);
}
