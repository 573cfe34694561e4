import { exportFolder, importExport, writeExport } from "../../history/export";
import { recordOf } from "../../history/record";
import { reportToKeep } from "../../reports/report/markdown";
import { operation, storeOperation } from "../operation";
import { flag } from "../options";
import { newName, out } from "./options";

export const workstreamExport = operation("adds", {
  usage: "export",
  summary: "Write the workstream as Markdown to read, and JSON to import",
  example: "mu workstream export --out ../auth-history",
  options: { out },
  run: async (scope, options) =>
    writeExport(recordOf(scope, await reportToKeep(scope)), exportFolder(scope, scope.workstream.name, options.out)),
});

export const workstreamImport = storeOperation("runs", {
  usage: "import <dir>",
  summary: "Make a workstream from an export",
  example: "mu workstream import ../auth-history --as auth-2",
  options: { as: newName, dryRun: flag("--dry-run", "only check it") },
  run: (context, { dir: folder, ...options }) => importExport(context, folder, options),
});
