import { MusterError, step } from "../base/errors";
import { type Scope, scopeById } from "../context/context";
import { logEvent } from "../journal/act";
import { differingColumns, type Image, type RowState, writeRows } from "../store/rows";
import { RECORDED_TABLES } from "../store/schema";
import type { Snapshot } from "../store/snapshots";
import type { Store } from "../store/store";
import { rewriteRows } from "../tasks/rewrites";
import { reapTasks } from "../tasks/status";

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

/** Brings back the archives that were deleted since the snapshot, and leaves newer ones alone. */
function restoreArchives(store: Store, saved: Store): number {
  const isThere = ({ label = "", workstream_name = "" }: Image): boolean =>
    store.number("SELECT count(*) FROM archived WHERE label = ? AND workstream_name = ?", label, workstream_name) > 0;
  const missing = saved.raw("SELECT * FROM archived").rows.filter((row) => !isThere(row));
  for (const { label, created_at } of saved.raw("SELECT * FROM archives").rows)
    store.run("INSERT OR IGNORE INTO archives VALUES (?, ?)", label ?? "", created_at ?? 0);
  for (const { id, ...row } of missing) {
    const archivedId = store.insert<{ id: number }>("archived", row).id;
    for (const text of saved.raw("SELECT kind, name, text FROM archived_texts WHERE archived_id = ?", id ?? 0).rows)
      store.insert("archived_texts", { ...text, archivedId });
  }
  return missing.length;
}

const IN_USE = `SELECT name FROM workstreams w WHERE id = ? AND (EXISTS (SELECT 1 FROM workspaces WHERE workstream_id = w.id)
  OR EXISTS (SELECT 1 FROM agents WHERE workstream_id = w.id AND closed_at IS NULL))`;

/**
 * One action that brings tasks, notes, settings and memory back to what they were. What records the world outside, such
 * as agents, workspaces and what was delivered, stays as it is, since panes and prompts do not go back in time.
 */
export function rollBack(scope: Scope, snapshot: Snapshot, saved: Store): number {
  const { store } = scope;
  const states = differences(store, saved);
  for (const { id } of states.filter(({ table, image }) => table === "workstreams" && !image)) {
    const [name] = store.column<string>(IN_USE, id);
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
