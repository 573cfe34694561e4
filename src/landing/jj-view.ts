import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import type { Inspection } from "../vcs/backend";

/** Refuses to close a task over jj's conflicts, and names the files that jj leaves out of its work. */
export function checkJjView(scope: Scope, taskName: string, agentName: string, seen: Inspection): void {
  const { conflicts = [], untracked = [] } = seen;
  if (conflicts.length > 0) {
    throw new MusterError(
      "MergeConflictError",
      `The workspace of ${agentName} has unresolved conflicts in ${listSome(conflicts, 50)}`,
      [step("take out the markers there, then", shellLine(["mu", "task", "close", taskName]))],
    );
  }
  if (untracked.length > 0) {
    scope.warn(
      `jj does not track ${listSome(untracked)}, which will not land with ${taskName}. To have a file land: jj file track --include-ignored <file> && mu task open ${taskName} && mu task close ${taskName}`,
    );
  }
}
