import { existsSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { MusterError, messageOf, step, usageError } from "../base/errors";
import { MAX_FILE_BYTES } from "../base/limits";
import { isFolder } from "../base/paths";
import { quote } from "../base/shell";
import { listSome } from "../base/text";
import type { PlanFile } from "../plans/read";
import { readInput } from "./input";

/** Where other tools keep a plan in one file, from a feature's folder or a project's. */
const KNOWN_FILES = [
  "tasks.md",
  "prd.json",
  "tasks.json",
  "issues.jsonl",
  "tasks/tasks.json",
  ".taskmaster/tasks/tasks.json",
  ".beads/issues.jsonl",
];
/** Backlog.md names a task's file after its id and title, as in `task-14 - Print-a-chart.md`. */
const BACKLOG_FILE = /^[a-z][a-z\d]*-\d[\d.]*( - .*|-.*)?\.md$/i;
const PLAN_FILE = /\.(md|markdown|json|jsonl|ndjson|csv|tsv)$/i;

/** The files of a folder whose names match, with `task-2` before `task-10`. */
function filesIn(folder: string, pattern: RegExp): string[] {
  if (!isFolder(folder)) return [];
  try {
    const names = readdirSync(folder).filter((name) => pattern.test(name) && !isFolder(join(folder, name)));
    return names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => join(folder, name));
  } catch (error) {
    throw usageError(`${folder} cannot be read: ${messageOf(error)}`);
  }
}

/** A Backlog.md project's open and completed tasks. Its drafts, archive, docs and decisions are not work to do. */
function backlogFiles(folder: string): string[] {
  const roots = [folder, join(folder, "backlog"), join(folder, ".backlog")];
  if (basename(resolve(folder)) === "tasks") roots.unshift(join(folder, ".."));
  for (const root of roots) {
    const files = ["tasks", "completed"].flatMap((name) => filesIn(join(root, name), BACKLOG_FILE));
    if (files.length > 0) return files;
  }
  return [];
}

function planFilesIn(folder: string): string[] {
  const backlog = backlogFiles(folder);
  if (backlog.length > 0) return backlog;
  const known = KNOWN_FILES.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (known) return [known];
  const files = filesIn(folder, PLAN_FILE).filter((path) => !/^readme\./i.test(basename(path)));
  const [first] = files;
  if (!first)
    throw usageError(
      `${folder} has no tasks.md, Backlog.md tasks or other plan in it`,
      step("name the plan's file", "mu task import <file> --dry-run"),
    );
  if (files.length === 1 || files.every((path) => BACKLOG_FILE.test(basename(path)))) return files;
  const names = listSome(files.map((path) => basename(path)));
  throw usageError(
    `${folder} has no tasks.md, and any of these could be the plan: ${names}`,
    step("name one or more", `mu task import ${quote(first)} --dry-run`),
  );
}

/** Reads what was named as a plan: files, folders, or `-` for the standard input. A file named twice is read once. */
export function readPlanFiles(paths: string[]): PlanFile[] {
  const names = paths.flatMap((path) => (path !== "-" && isFolder(path) ? planFilesIn(path) : [path]));
  const distinct = new Map(names.map((name) => [name === "-" ? name : resolve(name), name]));
  let bytes = 0;
  return [...distinct.values()].map((name) => {
    const text = readInput(name, MAX_FILE_BYTES);
    bytes += Buffer.byteLength(text);
    if (distinct.size > 1 && bytes > MAX_FILE_BYTES)
      throw new MusterError("LimitError", `With ${name}, the files are over the limit of 64 MiB in all`, [
        step("import them in parts", "mu task import <files>"),
      ]);
    return { name, text };
  });
}
