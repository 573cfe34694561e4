import { closeSync, existsSync, type FSWatcher, openSync, rmSync, statSync, watch, writeSync } from "node:fs";
import { throwIfAborted } from "../base/time";

// The WAL changes before a commit can be read, so writers touch a file of its own afterwards.
const bellOf = (databasePath: string): string => `${databasePath}-bell`;

const SLOW_POLL_MS = 2000;

/** Only a database that has been written or watched has one. */
export const hasBell = (databasePath: string): boolean => existsSync(bellOf(databasePath));

export const lastRing = (databasePath: string): number =>
  statSync(bellOf(databasePath), { throwIfNoEntry: false })?.mtimeMs ?? 0;

export const forgetBell = (databasePath: string): void => rmSync(bellOf(databasePath), { force: true });

export function ringBell(databasePath: string): void {
  try {
    const file = openSync(bellOf(databasePath), "w", 0o600);
    writeSync(file, "!");
    closeSync(file);
  } catch {
    // The commit stands, and waiters find it on their slow poll.
  }
}

export interface WatchOptions {
  /** The longest time between two turns. */
  everyMs?: number | (() => number);
  /** The last turn comes at this moment. */
  deadline?: number;
  signal?: AbortSignal;
}

/** Takes one turn at once, and another after every commit by any process, missing none that comes during a turn. */
export async function* watchCommits(databasePath: string, options: WatchOptions = {}): AsyncGenerator<void> {
  const { everyMs = SLOW_POLL_MS, deadline = Infinity, signal } = options;
  let hasRung = false;
  let wake = (): void => {};
  const onRing = (): void => {
    hasRung = true;
    wake();
  };
  const watcher = listen(bellOf(databasePath), onRing);
  signal?.addEventListener("abort", onRing);
  try {
    for (;;) {
      throwIfAborted(signal);
      const isLast = Date.now() >= deadline;
      hasRung = false;
      yield;
      if (isLast) return;
      if (hasRung) continue;
      await new Promise<void>((resolve) => {
        const gap = typeof everyMs === "number" ? everyMs : everyMs();
        const timer = setTimeout(resolve, Math.min(gap, watcher ? Infinity : 200, deadline - Date.now()));
        wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  } finally {
    watcher?.close();
    signal?.removeEventListener("abort", onRing);
  }
}

function listen(bell: string, onRing: () => void): FSWatcher | undefined {
  try {
    closeSync(openSync(bell, "a", 0o600));
    return watch(bell, onRing).on("error", onRing);
  } catch {
    // Out of watches, or a file system that has none: poll instead.
    return undefined;
  }
}
