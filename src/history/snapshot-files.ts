import { copyFileSync, existsSync, renameSync, rmSync } from "node:fs";
import { MusterError, step } from "../base/errors";
import { randomToken } from "../base/text";
import { locateState, type ProcessContext } from "../context/context";
import { listSnapshots, type Snapshot } from "../store/snapshots";
import { Store } from "../store/store";

export function findSnapshot(processContext: ProcessContext, id: string): Snapshot {
  const snapshot = listSnapshots(locateState(processContext).databasePath).find((each) => String(each.id) === id);
  if (snapshot) return snapshot;
  throw new MusterError("SnapshotNotFoundError", `No snapshot has the id ${id}`, [
    step("list them", "mu snapshot list"),
  ]);
}

/** Opens a copy, so that bringing an old one up to date leaves the snapshot as it was. */
export function withSnapshot<Result>({ path }: Snapshot, work: (saved: Store) => Result): Result {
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

/** A database that is damaged is moved aside, never deleted. Nothing in the snapshot's queue is typed a second time. */
export function replaceDatabase(path: string, snapshot: Snapshot): string {
  const aside = `${path}.broken-${randomToken()}`;
  withSnapshot(snapshot, (saved) => {
    saved.run("UPDATE messages SET state = 'unconfirmed' WHERE state IN ('queued', 'pasted') AND recipient != 'lead'");
    saved.close();
    for (const ending of ["", "-wal", "-shm"]) if (existsSync(path + ending)) renameSync(path + ending, aside + ending);
    renameSync(saved.path, path);
  });
  return aside;
}
