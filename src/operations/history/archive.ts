import { listOf } from "../../base/list";
import {
  createArchive,
  deleteArchive,
  exportArchive,
  findArchive,
  listArchives,
  removeFromArchive,
  restoreArchive,
} from "../../history/archives";
import { storeOperation } from "../operation";
import { newName, out } from "../workstream/options";

export const archiveCreate = storeOperation("adds", {
  usage: "create <label>",
  summary: "Start an empty archive",
  example: "mu archive create spring",
  run: (context, { label }) => createArchive(context, label),
});

export const archiveRemove = storeOperation("destroys", {
  usage: "remove <label>",
  summary: "Take a workstream out of an archive: its only one, or the one that -w names",
  example: "mu archive remove spring -w auth",
  run: (context, { label }, { workstreamName }) => removeFromArchive(context, label, workstreamName),
});

export const archiveShow = storeOperation("reads", {
  usage: "show <label>",
  summary: "Show what an archive holds",
  example: "mu archive show spring",
  run: (context, { label }) => ({ archive: findArchive(context, label) }),
});

export const archiveList = storeOperation("reads", {
  usage: "list",
  summary: "List the archives",
  example: "mu archive list",
  run: (context) => listOf(listArchives(context)),
});

export const archiveRestore = storeOperation("adds", {
  usage: "restore <label>",
  summary: "Make a workstream from an archive: its only one, or the one that -w names",
  example: "mu archive restore spring --as auth-2",
  options: { as: newName },
  run: (context, { label, as }, { workstreamName }) => restoreArchive(context, label, workstreamName, as),
});

export const archiveExport = storeOperation("adds", {
  usage: "export <label>",
  summary: "Write each workstream of an archive as Markdown and JSON",
  example: "mu archive export spring --out ../spring",
  options: { out },
  run: (context, { label, ...options }) => listOf(exportArchive(context, label, options.out)),
});

export const archiveDelete = storeOperation("destroys", {
  usage: "delete <label>",
  summary: "Delete an archive, after taking a snapshot",
  example: "mu archive delete spring",
  run: (context, { label }) => deleteArchive(context, label),
});
