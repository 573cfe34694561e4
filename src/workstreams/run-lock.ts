import { rmSync } from "node:fs";
import { MusterError, step } from "../base/errors";
import { formatDuration } from "../base/text";
import { pollFor } from "../base/time";
import { lockPath, type Scope, workstreamPath } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { type Release, tryLock } from "../store/lock";

// One run at a time holds a workstream's run lock, and a destroy holds it to keep runs out. A destroy asks a live run to
// end through the database, since that run may be inside a program that uses the SDK, or have pids of its own.

const ANSWER_MS = 60_000;

const isGone = ({ store, workstream }: Scope): boolean =>
  !store.get("SELECT 1 FROM workstreams WHERE id = ?", workstream.id);

const isAskedToEnd = ({ store, workstream }: Scope): boolean =>
  store.number("SELECT is_asked_to_end FROM runs WHERE workstream_id = ?", workstream.id) === 1;

function askToEnd(scope: Scope): void {
  if (isAskedToEnd(scope)) return;
  scope.store.run(
    `INSERT INTO runs (workstream_id, is_asked_to_end) SELECT id, 1 FROM workstreams WHERE id = ?
     ON CONFLICT DO UPDATE SET is_asked_to_end = 1`,
    scope.workstream.id,
  );
}

function withdrawRequest(scope: Scope): void {
  if (isAskedToEnd(scope))
    scope.store.run("UPDATE runs SET is_asked_to_end = 0 WHERE workstream_id = ?", scope.workstream.id);
}

export const destroyedError = ({ workstream }: Scope): MusterError =>
  new MusterError("WorkstreamNotFoundError", `The run ended, because ${workstream.name} is being destroyed`, [
    step("see what is left", "mu workstream list"),
  ]);

function tryRunLock(scope: Scope): Release | undefined {
  const unlock = tryLock(lockPath(scope, "run"));
  if (!unlock) return undefined;
  const release = (): void => {
    unlock();
    // Trying the lock makes the workstream's folder, even just after a destroy has removed it.
    if (isGone(scope)) rmSync(workstreamPath(scope), { recursive: true, force: true });
  };
  if (!isGone(scope)) return release;
  release();
  throw new MusterError("WorkstreamNotFoundError", `${scope.workstream.name} has just been destroyed`, [
    step("see what is left", "mu workstream list"),
  ]);
}

async function watchForDestroy(scope: Scope, signal: AbortSignal, onDestroy: () => void): Promise<void> {
  for await (const _ of watchCommits(scope.store.path, { signal }))
    if (isAskedToEnd(scope) || isGone(scope)) return onDestroy();
}

/** Does the work as the workstream's one run. `onDestroy` is called when a destroy is waiting for it to end. */
export async function asOnlyRun<Result>(
  scope: Scope,
  onDestroy: () => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const release = await pollFor(() => tryRunLock(scope), 200);
  if (!release && isAskedToEnd(scope)) throw destroyedError(scope);
  if (!release)
    throw new MusterError("RunInProgressError", `Another mu run is already driving ${scope.workstream.name}`, [
      step("follow it", "mu log --tail"),
    ]);
  const watching = new AbortController();
  try {
    // The request may be that of a destroy which was killed. One that is alive asks again.
    withdrawRequest(scope);
    // The watch throws when it is ended, and when the store fails, which the run then finds for itself.
    watchForDestroy(scope, watching.signal, onDestroy).catch(() => {});
    return await work();
  } finally {
    watching.abort();
    release();
  }
}

/** Has the live run end, if there is one, and lets none start during the work. */
export async function withoutRun<Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> {
  const { name } = scope.workstream;
  let release: Release | undefined;
  try {
    const askAndTry = (): Release | undefined => {
      askToEnd(scope);
      return tryRunLock(scope);
    };
    release = await pollFor(askAndTry, ANSWER_MS, scope.signal);
    if (release) return await work();
    throw new MusterError(
      "TimeoutError",
      `The mu run that is driving ${name} did not end within ${formatDuration(ANSWER_MS)}, so nothing was destroyed`,
      [step("end that run where it was started, and then", `mu workstream destroy ${name} --yes`)],
    );
  } finally {
    release?.();
    withdrawRequest(scope);
  }
}
