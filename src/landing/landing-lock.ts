import { MusterError } from "../base/errors";
import { lockPath, type Scope } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { withLock } from "../store/lock";
import { showTargetToAll } from "../workspaces/show-target";

/** One landing at a time, for as long as those ahead may take. */
export const withLandingLock = <Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> =>
  withLock(lockPath(scope, "landing"), () => work().finally(() => showTargetToAll(scope)), {
    timeoutMs: Infinity,
    signal: scope.signal,
  });

/** Does the work with a signal that ends it, and so its gate, at the first commit after which it is not wanted. */
export async function whileWanted<Result>(
  scope: Scope,
  isWanted: () => boolean,
  work: (scope: Scope) => Promise<Result>,
): Promise<Result | undefined> {
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(scope.signal ? [scope.signal] : [])]);
  const watch = async (): Promise<void> => {
    for await (const _ of watchCommits(scope.store.path, { signal })) if (!isWanted()) stop.abort();
  };
  // It ends only by being aborted.
  const watching = watch().catch(() => {});
  try {
    return await work({ ...scope, signal });
  } catch (error) {
    if (error instanceof MusterError && error.name === "InterruptedError" && !scope.signal?.aborted) return undefined;
    throw error;
  } finally {
    stop.abort();
    await watching;
  }
}
