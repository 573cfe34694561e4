import { closeSync, existsSync, mkdirSync, openSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, MusterError, messageOf, step } from "../base/errors";
import { quote } from "../base/shell";
import { blockFor } from "../base/time";
import { hasCommitSignal, removeCommitSignal } from "./commit-signal";
import { APPLICATION_ID, MIGRATIONS } from "./schema";
import { takeSnapshot } from "./snapshots";
import { type Connection, connect } from "./sqlite";

const BUSY_TIMEOUT_MS = 30_000;

const DAMAGE = /^SQLITE_(NOTADB|CORRUPT)/;

const CAUSES: [RegExp, string][] = [
  [/^SQLITE_NOTADB/, "it is not a SQLite database"],
  [/^SQLITE_CORRUPT/, "it is damaged"],
  [/^(SQLITE_FULL|ENOSPC|SQLITE_IOERR_SHMSIZE)/, "the disk is full"],
  [/^(SQLITE_READONLY|SQLITE_CANTOPEN|EACCES|EROFS|EPERM)/, "it, or its folder, cannot be written"],
  [/^SQLITE_BUSY/, "another process has kept it locked for 30 s"],
  [/^(SQLITE_IOERR|ENOTDIR|EEXIST|EISDIR)/, "the system could not read or write it"],
];

/** The file itself is broken, so a snapshot is the way back. */
export class DamagedStoreError extends MusterError {}

function refuse(path: string, cause: string, { isDamaged = false } = {}): MusterError {
  const StoreError = isDamaged ? DamagedStoreError : MusterError;
  return new StoreError("StoreError", `Cannot use the database ${path}: ${cause}`, [
    ...(isDamaged
      ? [step("find a snapshot", "mu snapshot list"), step("go back to it", "mu snapshot restore <id> --yes")]
      : []),
    step("look at it", `ls -ld ${quote(dirname(path))} ${quote(path)}; df -h ${quote(dirname(path))}`),
    step("use another", "export MU_STATE_DIR=<folder>"),
  ]);
}

/** Words a failure of the file itself for the user. Any other error comes back as it was. */
export function explainStoreError(error: unknown, path: string): unknown {
  const cause = CAUSES.find(([pattern]) => pattern.test(codeOf(error)))?.[1];
  return cause ? refuse(path, `${cause} (${messageOf(error)})`, { isDamaged: DAMAGE.test(codeOf(error)) }) : error;
}

function versionOf(connection: Connection): number {
  // One statement, so that all three come from the same moment while another process may be migrating.
  const [application, version, hasTables] = connection
    .prepare("SELECT *, EXISTS (SELECT 1 FROM sqlite_schema) FROM pragma_application_id, pragma_user_version")
    .raw()
    .get() as [number, number, number];
  if (application !== APPLICATION_ID && (application || version || hasTables)) {
    throw refuse(connection.name, "it belongs to another program");
  }
  if (version > MIGRATIONS.length) {
    throw refuse(connection.name, `a newer Muster wrote it (format ${version}), so upgrade this one`);
  }
  return version;
}

function enterWalMode(connection: Connection): void {
  // This switch does not wait for other connections as statements do.
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ; ) {
    try {
      connection.pragma("journal_mode = WAL");
      return;
    } catch (error) {
      if (!codeOf(error).startsWith("SQLITE_BUSY") || Date.now() > deadline) throw error;
      blockFor(5);
    }
  }
}

function migrate(connection: Connection): void {
  const version = versionOf(connection);
  if (version > 0 && version < MIGRATIONS.length) takeSnapshot(connection, "before-migration");
  enterWalMode(connection);
  connection
    .transaction(() => {
      for (const migration of MIGRATIONS.slice(versionOf(connection))) migration(connection);
      connection.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length}`);
    })
    .immediate();
}

export function openDatabase(path: string): Connection {
  let connection: Connection | undefined;
  try {
    if (!existsSync(path)) {
      removeCommitSignal(path);
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      closeSync(openSync(path, "a", 0o600));
    }
    // SQLite would take it for a new one.
    if (hasCommitSignal(path) && statSync(path).size === 0)
      throw refuse(path, "it is damaged (it was in use, and is now empty)", { isDamaged: true });
    connection = connect(path, { timeout: BUSY_TIMEOUT_MS });
    // Without recursive triggers, a row that REPLACE deletes would leave no before-image.
    connection.exec("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA recursive_triggers = ON");
    // On macOS a plain sync leaves the data in the drive's cache, which a power cut empties. Other systems ignore this.
    connection.exec("PRAGMA fullfsync = ON");
    if (versionOf(connection) < MIGRATIONS.length) migrate(connection);
    return connection;
  } catch (error) {
    connection?.close();
    throw explainStoreError(error, path);
  }
}
