import { existsSync, mkdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { codeOf, MusterError } from "../base/errors";
import { formatDuration } from "../base/text";
import { pollFor } from "../base/time";
import { explainStoreError } from "./open";
import { connect } from "./sqlite";

// A lock is SQLite's own lock on an empty file. The kernel frees it when its holder dies, so none is ever stale,
// and it holds across pid namespaces, where a stored pid would mean nothing.

export type Release = () => void;

function attempt(path: string, sql: string): Release | undefined {
  const connection = connect(path, { timeout: 0 });
  try {
    connection.exec(sql);
    return () => void connection.close();
  } catch (error) {
    connection.close();
    if (codeOf(error) === "SQLITE_BUSY") return undefined;
    throw explainStoreError(error, path);
  }
}

export function tryLock(path: string): Release | undefined {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  return attempt(path, "PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
}

export function isLocked(path: string): boolean {
  if (!existsSync(path)) return false;
  const release = attempt(path, "PRAGMA schema_version");
  release?.();
  return !release;
}

export async function withLock<Result>(
  path: string,
  work: () => Promise<Result>,
  { timeoutMs = 600_000, signal }: { timeoutMs?: number; signal?: AbortSignal } = {},
): Promise<Result> {
  const release = await pollFor(() => tryLock(path), timeoutMs, signal);
  if (!release) {
    const message = `Another mu process has held the lock ${basename(path)} for ${formatDuration(timeoutMs)}: try again when it is done`;
    throw new MusterError("TimeoutError", message);
  }
  try {
    return await work();
  } finally {
    release();
  }
}

/** Does the work only if nobody holds the lock: the way to take over from a holder that died. */
export async function ifUnlocked<Result>(path: string, work: () => Promise<Result>): Promise<Result | undefined> {
  const release = tryLock(path);
  try {
    return release && (await work());
  } finally {
    release?.();
  }
}
