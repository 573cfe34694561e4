import { copyFileSync, existsSync, renameSync, rmSync } from "node:fs";
import { MusterError, step } from "../base/errors";
import { randomToken } from "../base/text";
import type { ProcessContext } from "../context/context";
import { type Context, locateState, openContext, type Scope, scopeById } from "../context/context";
import { act, logEvent } from "../journal/act";
import { differingColumns, type RowState, writeRows } from "../store/rows";
import { RECORDED_TABLES } from "../store/schema";
import { listSnapshots, type Snapshot } from "../store/snapshots";
import { Store } from "../store/store";
import { rewriteRows } from "../tasks/rewrites";
import { reapTasks } from "../tasks/status";
import { scopeOrNone } from "../workstreams/scope";
import { carryOutStops } from "./stops";

function findSnapshot(processContext: ProcessContext, id: string): Snapshot {
  const snapshot = listSnapshots(locateState(processContext).databasePath).find((each) => String(each.id) === id);
  if (snapshot) return snapshot;
  throw new MusterError("SnapshotNotFoundError", `No snapshot has the id ${id}`, [
    step("list them", "mu snapshot list"),
  ]);
}

/** Opens a copy, so that bringing an old one up to date leaves the snapshot as it was. */
function withSnapshot<Result>({ path }: Snapshot, work: (saved: Store) => Result): Result {
  const copy = `${path}.${randomToken()}`;
  let saved: Store | undefined;
  try {
    copyFileSync(path, copy);
    saved = new Store(copy);
    return work(saved);
  } finally {
    saved?.close();
    for (const ending of ["", "-wal", "-shm", "-bell", "-snapshots"])
      rmSync(copy + ending, { force: true, recursive: true });
  }
}

export function showSnapshot(
  processContext: ProcessContext,
  id: string,
): { snapshot: Snapshot; workstreams: { name: string; taskCount: number }[] } {
  const snapshot = findSnapshot(processContext, id);
  const sql =
    "SELECT name, (SELECT count(*) FROM tasks WHERE workstream_id = w.id) AS task_count FROM workstreams w ORDER BY name";
  return { snapshot, workstreams: withSnapshot(snapshot, (saved) => saved.all(sql)) };
}

function differences(store: Store, saved: Store): RowState[] {
  return RECORDED_TABLES.flatMap((table) => {
    const [now, then] = [store, saved].map(
      (each) => new Map(each.raw(`SELECT * FROM ${table}`).rows.map((row) => [Number(row.id), row])),
    );
    return [...new Set([...(now?.keys() ?? []), ...(then?.keys() ?? [])])].flatMap((id) => {
      const [current, image] = [now?.get(id), then?.get(id)];
      return current && image && differingColumns(image, current).length === 0 ? [] : { table, id, image };
    });
  });
}

/** Archives are only ever added back. */
function restoreArchives(store: Store, saved: Store): number {
  const missing = saved
    .raw("SELECT * FROM archived")
    .rows.filter(
      (row) =>
        !store.number(
          "SELECT count(*) FROM archived WHERE label = ? AND workstream_name = ?",
          row.label ?? "",
          row.workstream_name ?? "",
        ),
    );
  for (const { label, created_at } of saved.raw("SELECT * FROM archives").rows)
    store.run("INSERT OR IGNORE INTO archives VALUES (?, ?)", label ?? "", created_at ?? 0);
  for (const { id, ...row } of missing) {
    const archivedId = store.insert<{ id: number }>("archived", row).id;
    for (const text of saved.raw("SELECT kind, name, text FROM archived_texts WHERE archived_id = ?", id ?? 0).rows)
      store.insert("archived_texts", { ...text, archivedId });
  }
  return missing.length;
}

/**
 * One action that brings tasks, notes, settings and memory back to what they were. What records the world outside, such
 * as agents, workspaces and what was delivered, stays as it is, since panes and prompts do not go back in time.
 */
function rollBack(scope: Scope, snapshot: Snapshot, saved: Store): number {
  const { store } = scope;
  const states = differences(store, saved);
  for (const { id } of states.filter(({ table, image }) => table === "workstreams" && !image)) {
    const [name] = store.column<string>(
      `SELECT name FROM workstreams w WHERE id = ? AND (EXISTS (SELECT 1 FROM workspaces WHERE workstream_id = w.id)
       OR EXISTS (SELECT 1 FROM agents WHERE workstream_id = w.id AND closed_at IS NULL))`,
      id,
    );
    if (name)
      throw new MusterError("WorkspaceInUseError", `${name} is newer than the snapshot, and has agents or workspaces`, [
        step("end it first", `mu workstream destroy ${name}`),
      ]);
  }
  if (states.length > 0) logEvent(scope, "snapshot.restored", `Restored snapshot ${snapshot.id}`, { id: snapshot.id });
  rewriteRows(scope, "put back by a snapshot", () => writeRows(store, states));
  const orphaned = store.all<{ workstreamId: number; ownerName: string }>(
    `SELECT DISTINCT workstream_id, owner_name FROM tasks t WHERE status = 'IN_PROGRESS' AND owner_name != 'lead'
     AND NOT EXISTS (SELECT 1 FROM agents WHERE workstream_id = t.workstream_id AND name = owner_name AND status != 'terminated')`,
  );
  for (const { workstreamId, ownerName } of orphaned) {
    const wasAgent =
      saved.number("SELECT count(*) FROM agents WHERE workstream_id = ? AND name = ?", workstreamId, ownerName) > 0;
    const home = wasAgent && scopeById(scope, workstreamId, scope.caller);
    if (home) reapTasks(home, ownerName, `its owner ${ownerName} is no longer running`);
  }
  return states.length + restoreArchives(store, saved);
}

/** A database that is damaged is moved aside, never deleted. Nothing in the snapshot's queue is typed a second time. */
function replaceDatabase(path: string, snapshot: Snapshot): string {
  const aside = `${path}.broken-${randomToken()}`;
  withSnapshot(snapshot, (saved) => {
    saved.run("UPDATE messages SET state = 'unconfirmed' WHERE state IN ('queued', 'pasted') AND recipient != 'lead'");
    saved.close();
    for (const ending of ["", "-wal", "-shm"]) if (existsSync(path + ending)) renameSync(path + ending, aside + ending);
    renameSync(saved.path, path);
  });
  return aside;
}

export interface Restoring {
  snapshot: Snapshot;
  dryRun: boolean;
  changed: boolean;
  /** How many rows differ. Null when the database is damaged, and so is replaced whole. */
  rowCount: number | null;
  /** Where the state from before it is: a snapshot, or the damaged file. */
  keptAt: string | null;
}

function openIfSound(processContext: ProcessContext): Context | undefined {
  try {
    const context = openContext(processContext);
    if (context.store.column("PRAGMA quick_check")[0] === "ok") return context;
    context.store.close();
    return undefined;
  } catch (error) {
    if (error instanceof MusterError && /is damaged|not a SQLite database/.test(error.message)) return undefined;
    throw error;
  }
}

export async function restoreSnapshot(processContext: ProcessContext, id: string, yes: boolean): Promise<Restoring> {
  const snapshot = findSnapshot(processContext, id);
  const context = openIfSound(processContext);
  if (!context)
    return {
      snapshot,
      dryRun: !yes,
      changed: yes,
      rowCount: null,
      keptAt: yes ? replaceDatabase(locateState(processContext).databasePath, snapshot) : null,
    };
  const scope = await scopeOrNone(context);
  const restoring = withSnapshot(snapshot, (saved) => {
    const keptAt = yes ? context.store.snapshot("before-restore").path : null;
    const work = (): number => rollBack(scope, snapshot, saved);
    const rowCount = yes ? act(scope, work) : context.store.dryRun(work);
    return { snapshot, dryRun: !yes, changed: yes && rowCount > 0, rowCount, keptAt };
  });
  await carryOutStops(context);
  return restoring;
}
