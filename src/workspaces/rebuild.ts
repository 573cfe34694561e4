import { messageOf } from "../base/errors";
import type { Scope } from "../context/context";
import { isHostError } from "../hosts/failures";
import { isSandboxError } from "../sandbox/sandbox";
import { unusedBranch } from "./create";
import { clearHalfMade, moveFolderToRescues } from "./move-to-rescues";
import { prepareNew } from "./prepare";
import { projectOf } from "./project-of";
import type { Rescue } from "./rescue";
import { backendAt, type WorkspaceRow } from "./workspace";

/** A submodule's remote that is down, or a full disk, would fail a new working copy just the same. */
const FAULT_ELSEWHERE = /Failed to clone|Could not read from remote|unable to access|Unable to fetch|No space left/;

export interface Rebuilt {
  workspace: WorkspaceRow;
  rescue: Rescue | null;
}

/**
 * For a workspace that could not be saved or reset: moves its files aside, and makes a new working copy at `base` in the
 * same folder. The caller has its lock.
 */
export async function rebuild(
  scope: Scope,
  broken: WorkspaceRow,
  base: string,
  cause: { reason: string; error: unknown },
): Promise<Rebuilt> {
  if (isSandboxError(cause.error) || isHostError(cause.error) || FAULT_ELSEWHERE.test(messageOf(cause.error)))
    throw cause.error;
  const backend = await backendAt(scope, broken);
  const { rescue, keptBranch } = await moveFolderToRescues(scope, broken, { ...cause, inPlace: true });
  if (keptBranch) scope.warn(`The commits of ${broken.agentName} stay on the branch ${keptBranch}`);
  const empty = scope.store.update("workspaces", broken, {
    branch: await unusedBranch(scope, backend, broken.agentName),
    base,
    carried: "[]",
    setupChange: null,
    lastPin: null,
    lastHead: null,
    lastTaskId: null,
    stoppedTaskId: null,
  });
  try {
    await backend.create(projectOf(scope), empty);
    return { workspace: scope.store.update("workspaces", empty, await prepareNew(scope, empty)), rescue };
  } catch (error) {
    // A checkout without its submodules or its set-up would pass for a sound one at the next try.
    await clearHalfMade(scope, empty);
    throw error;
  }
}
