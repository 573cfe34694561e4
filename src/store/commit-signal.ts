import { closeSync, existsSync, type FSWatcher, openSync, rmSync, statSync, watch, writeSync } from "node:fs";
import { throwIfAborted } from "../base/time";

// Waiters cannot watch the WAL, which changes before a commit can be read. So each writer touches this file after its commit.
const signalFileOf = (databasePath: string): string => `${databasePath}-bell`;

const SLOW_POLL_MS = 2000;

/** The file exists once the database has been written or watched, and so shows that it has been in use. */
export const hasCommitSignal = (databasePath: string): boolean => existsSync(signalFileOf(databasePath));

export const lastCommitSignalAt = (databasePath: string): number =>
  statSync(signalFileOf(databasePath), { throwIfNoEntry: false })?.mtimeMs ?? 0;

export const removeCommitSignal = (databasePath: string): void => rmSync(signalFileOf(databasePath), { force: true });

export function signalCommit(databasePath: string): void {
  try {
    const file = openSync(signalFileOf(databasePath), "w", 0o600);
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
  let hasNewCommit = false;
  let wake = (): void => {};
  const onCommit = (): void => {
    hasNewCommit = true;
    wake();
  };
  const watcher = listen(signalFileOf(databasePath), onCommit);
  signal?.addEventListener("abort", onCommit);
  try {
    for (;;) {
      throwIfAborted(signal);
      const isLast = Date.now() >= deadline;
      hasNewCommit = false;
      yield;
      if (isLast) return;
      if (hasNewCommit) continue;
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
    signal?.removeEventListener("abort", onCommit);
  }
}

function listen(signalFile: string, onRing: () => void): FSWatcher | undefined {
  try {
    closeSync(openSync(signalFile, "a", 0o600));
    return watch(signalFile, onRing).on("error", onRing);
  } catch {
    // Out of watches, or a file system that has none: poll instead.
    return undefined;
  }
}
