import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { decodeText } from "../base/decode";
import { usageError } from "../base/errors";
import { parseJson } from "../base/json";
import { isEmptyFolder, isFolder } from "../base/paths";
import { isoTime } from "../base/text";
import type { Context } from "../context/context";
import { type Imported, importRecord } from "./import-record";
import { toMarkdown } from "./markdown";
import type { WorkstreamRecord } from "./record";

const JSON_FILE = "workstream.json";

export interface Exported {
  workstreamName: string;
  path: string;
  taskCount: number;
}

export function exportFolder({ stateDir, cwd, now }: Context, name: string, out: string | undefined): string {
  if (out !== undefined) return resolve(cwd, out);
  mkdirSync(join(stateDir, "exports"), { recursive: true, mode: 0o700 });
  return join(stateDir, "exports", `${name}-${isoTime(now()).replace(/[:.]/g, "")}`);
}

/** The pages of an earlier export to this folder, which are the only files there that mu may replace. */
function earlierPages(path: string): string[] {
  if (!existsSync(path) || isEmptyFolder(path)) return [];
  try {
    return [...toMarkdown(JSON.parse(readFileSync(join(path, JSON_FILE), "utf8"))).keys()];
  } catch {
    throw usageError(`${path} holds something else than an export: give --out a new or empty folder`);
  }
}

export function writeExport(record: WorkstreamRecord, path: string): Exported {
  for (const page of earlierPages(path)) rmSync(join(path, page), { force: true });
  mkdirSync(join(path, "tasks"), { recursive: true });
  writeFileSync(join(path, JSON_FILE), `${JSON.stringify(record, null, 1)}\n`);
  for (const [page, text] of toMarkdown(record)) writeFileSync(join(path, page), text);
  return { workstreamName: record.name, path, taskCount: record.tasks.length };
}

export function importExport(context: Context, given: string, options: { as?: string; dryRun?: boolean }): Imported {
  const path = resolve(context.cwd, given);
  const file = isFolder(path) ? join(path, JSON_FILE) : path;
  if (!existsSync(file)) throw usageError(`There is no ${file}: give the folder that mu workstream export made`);
  return importRecord(context, parseJson(decodeText(readFileSync(file))), file, options);
}
