import { join } from "node:path";
import { MusterError, step } from "../base/errors";
import { checkName } from "../base/limits";
import { didYouMean, isoTime } from "../base/text";
import type { Context, Scope } from "../context/context";
import { type Exported, exportFolder, writeExport } from "./export";
import { type Imported, importRecord } from "./import-record";
import { recordOf } from "./record";

export interface Archive {
  label: string;
  workstreams: { name: string; taskCount: number; createdAt: string }[];
  createdAt: string;
}

export interface ArchiveChange {
  archive: Archive;
  changed: boolean;
}

interface ArchivedRow {
  id: number;
  label: string;
  workstreamName: string;
  /** Tells the workstream from an earlier one of the same name. */
  workstreamId: number;
  taskCount: number;
  record: string;
  createdAt: number;
}

export function listArchives({ store }: Context): Archive[] {
  const sql = "SELECT workstream_name, task_count, created_at FROM archived WHERE label = ? ORDER BY id";
  return store
    .all<{ label: string; createdAt: number }>("SELECT * FROM archives ORDER BY label")
    .map(({ label, createdAt }) => ({
      label,
      workstreams: store
        .all<ArchivedRow>(sql, label)
        .map((row) => ({ name: row.workstreamName, taskCount: row.taskCount, createdAt: isoTime(row.createdAt) })),
      createdAt: isoTime(createdAt),
    }));
}

export function findArchive(context: Context, label: string): Archive {
  const all = listArchives(context);
  const archive = all.find((each) => each.label === label);
  if (archive) return archive;
  const labels = all.map((each) => each.label);
  throw new MusterError("ArchiveNotFoundError", `No archive ${label}${didYouMean(label, labels)}`, [
    step("list them", "mu archive list"),
  ]);
}

export function createArchive(context: Context, label: string): ArchiveChange {
  checkName("archive", label);
  const changed =
    context.store.run("INSERT OR IGNORE INTO archives (label, created_at) VALUES (?, ?)", label, context.now()) > 0;
  return { archive: findArchive(context, label), changed };
}

function lookUpArchived({ store }: Context, label: string, name: string | undefined): ArchivedRow | undefined {
  const sql = "SELECT * FROM archived WHERE label = ? AND workstream_name = coalesce(?, workstream_name)";
  return store.get(sql, label, name ?? null);
}

/** Puts the workstream as it is now under the label, in place of an earlier copy of it. */
export function addToArchive(scope: Scope, label: string, report: string | undefined): ArchiveChange {
  const { store, workstream } = scope;
  const record = recordOf(scope, report);
  const json = JSON.stringify(record);
  return store.write(() => {
    createArchive(scope, label);
    const earlier = lookUpArchived(scope, label, workstream.name);
    if (earlier && earlier.workstreamId !== workstream.id) {
      throw new MusterError(
        "WorkstreamExistsError",
        `${label} holds an earlier workstream of the name ${workstream.name}: choose another label`,
      );
    }
    if (earlier?.record === json) return { archive: findArchive(scope, label), changed: false };
    if (earlier) store.run("DELETE FROM archived WHERE id = ?", earlier.id);
    const { id } = store.insert<ArchivedRow>("archived", {
      label,
      workstreamName: workstream.name,
      workstreamId: workstream.id,
      taskCount: record.tasks.length,
      record: json,
      createdAt: scope.now(),
    });
    const index = (kind: string, name: string, text: string): void =>
      void store.insert("archived_texts", { archivedId: id, kind, name, text });
    for (const { name, title, description, notes } of record.tasks) {
      index("task", name, [title, description, name].join("\n"));
      for (const { content } of notes) index("note", name, content);
    }
    for (const { author, text } of record.memory) index("memory", author, text);
    for (const { sender, text } of record.messages ?? []) index("message", sender, text);
    for (const { kind, source, payload } of record.log) if (kind !== "event") index("message", source, payload);
    return { archive: findArchive(scope, label), changed: true };
  });
}

/** The one that is named, or else the archive's only one. */
function findArchived(context: Context, label: string, name: string | undefined): ArchivedRow {
  const names = findArchive(context, label).workstreams.map((each) => each.name);
  if (name === undefined && names.length > 1)
    throw new MusterError(
      "AmbiguousWorkstreamError",
      `${label} holds several workstreams, so name one with -w: ${names.join(", ")}`,
    );
  const row = lookUpArchived(context, label, name);
  if (row) return row;
  throw new MusterError("WorkstreamNotFoundError", `${label} holds no workstream${name ? ` ${name}` : ""}`, [
    step("see what it holds", `mu archive show ${label}`),
  ]);
}

export function removeFromArchive(context: Context, label: string, name: string | undefined): ArchiveChange {
  const { id } = findArchived(context, label, name);
  context.store.snapshot("before-archive-remove");
  context.store.run("DELETE FROM archived WHERE id = ?", id);
  return { archive: findArchive(context, label), changed: true };
}

export function deleteArchive(context: Context, label: string): ArchiveChange & { snapshotId: number } {
  const archive = findArchive(context, label);
  const { id } = context.store.snapshot("before-archive-delete");
  context.store.run("DELETE FROM archives WHERE label = ?", label);
  return { archive, changed: true, snapshotId: id };
}

export const restoreArchive = (context: Context, label: string, name?: string, as?: string): Imported =>
  importRecord(context, JSON.parse(findArchived(context, label, name).record), `the archive ${label}`, { as });

/** A folder for each of its workstreams. */
export function exportArchive(context: Context, label: string, out: string | undefined): Exported[] {
  const folder = exportFolder(context, label, out);
  return findArchive(context, label).workstreams.map(({ name }) =>
    writeExport(JSON.parse(findArchived(context, label, name).record), join(folder, name)),
  );
}
