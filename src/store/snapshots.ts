import { closeSync, existsSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { isoTime, randomToken } from "../base/text";
import type { Connection } from "./sqlite";

export interface Snapshot {
  id: number;
  /** `manual`, or what it was taken before. */
  reason: string;
  path: string;
  bytes: number;
  createdAt: string;
}

/** This many snapshots are kept of those that a user asked for, and as many of those that mu took by itself. */
const KEPT_OF_EACH = 10;

// Snapshots are listed from this folder and not from a table, since they matter most when the database does not open.
const folderOf = (databasePath: string): string => `${databasePath}-snapshots`;

/** Newest first. */
export function listSnapshots(databasePath: string): Snapshot[] {
  const folder = folderOf(databasePath);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .flatMap((name) => {
      const [, id, reason] = /^(\d+)-([a-z-]+)\.db$/.exec(name) ?? [];
      const stats = reason && statSync(join(folder, name), { throwIfNoEntry: false });
      return stats
        ? { id: Number(id), reason, path: join(folder, name), bytes: stats.size, createdAt: isoTime(stats.mtimeMs) }
        : [];
    })
    .sort((a, b) => b.id - a.id);
}

export function pruneSnapshots(databasePath: string): Snapshot[] {
  const all = listSnapshots(databasePath);
  const old = [true, false].flatMap((isManual) =>
    all.filter(({ reason }) => (reason === "manual") === isManual).slice(KEPT_OF_EACH),
  );
  for (const { path } of old) rmSync(path, { force: true });
  return old;
}

/** `VACUUM INTO` is SQLite's own copy of one moment, which needs no write lock and never starts over as others write. */
export function takeSnapshot(connection: Connection, reason: string): Snapshot {
  const folder = folderOf(connection.name);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const partial = join(folder, `partial-${randomToken()}`);
  try {
    closeSync(openSync(partial, "wx", 0o600));
    connection.prepare("VACUUM INTO ?").run(partial);
    // The write lock makes the choice of a number one process's at a time.
    return connection
      .transaction(() => {
        const path = join(folder, `${(listSnapshots(connection.name)[0]?.id ?? 0) + 1}-${reason}.db`);
        renameSync(partial, path);
        pruneSnapshots(connection.name);
        return listSnapshots(connection.name)[0] as Snapshot;
      })
      .immediate();
  } finally {
    rmSync(partial, { force: true });
  }
}
