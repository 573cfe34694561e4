import { splitList } from "../base/list";
import type { Status } from "../tasks/task";
import type { Column } from "./csv-columns";
import type { PlanTask, Reference } from "./plan";
import { bareWord, knownStatus, plainNumber, titledText, trackerImpact, trackerStatus } from "./tracker-values";
import { DANGLING, type Warnings } from "./warnings";

export interface RowTask {
  task: PlanTask;
  /** The cells that hold something, under every column of this kind. */
  cells(column: Column): string[];
}

/** A key such as PROJ-12. */
export const KEY = /^[A-Z][A-Z\d_]{1,30}-[1-9]\d{0,15}$/;

const plain = (name: string): string => plainNumber(name.trim()).toLowerCase().replace(/^#/, "");

/** Rows name each other by key, by id or, in Asana, by title. */
export function linkRows(rows: RowTask[], warnings: Warnings): void {
  const byName = new Map<string, PlanTask>();
  for (const column of ["key", "id", "title"] as const)
    for (const { task, cells } of rows)
      for (const name of cells(column).map(plain)) if (!byName.has(name)) byName.set(name, task);

  const find = (cell: string, line: number): (PlanTask | Reference)[] => {
    const names = byName.has(plain(cell)) ? [cell] : cell.split(/[,;\n]/).map((name) => name.trim());
    return names.flatMap((name): PlanTask | Reference | [] => {
      const task = byName.get(plain(name));
      if (task) return task;
      // A key may name a task in another file, or one that an earlier import brought.
      if (KEY.test(name)) return { text: name, line, isOptional: true };
      if (!/^(none|n\/a|[-–—])?$/i.test(name)) warnings.add(DANGLING, `${name} (line ${line})`);
      return [];
    });
  };
  for (const { task, cells } of rows) {
    const linked = (column: Column): (PlanTask | Reference)[] => cells(column).flatMap((cell) => find(cell, task.line));
    for (const blocker of linked("blockers")) task.after.push(blocker);
    for (const parent of linked("parent")) task.parents.push(parent);
    for (const blocked of linked("blocked"))
      if ("text" in blocked) warnings.add(DANGLING, `${blocked.text} (line ${task.line})`);
      else blocked.after.push(task);
  }
}

type Cells = RowTask["cells"];

const SECONDS_A_DAY = 8 * 60 * 60;
/** Jira and GitLab count an estimate in seconds. A smaller number is in some other unit, which the file does not name. */
const LEAST_SECONDS = 600;

/** A cell that is a date or a yes. */
const isSet = (cell: string | undefined): boolean =>
  !["", "false", "no", "n", "0", "na"].includes(bareWord(cell ?? ""));

function statusOf(cells: Cells, warnings: Warnings): Status {
  const [word] = cells("status");
  const [stated, resolution, category, list] = (["status", "resolution", "category", "list"] as const).map((column) =>
    knownStatus(cells(column)[0] ?? ""),
  );
  if (resolution === "REJECTED") return resolution;
  // Jira sorts a team's own statuses into three categories.
  const known = stated ?? category;
  if (known) return known;
  if (isSet(cells("completed")[0]) || list === "CLOSED" || resolution === "CLOSED") return "CLOSED";
  if (isSet(cells("archived")[0])) return "DEFERRED";
  return word ? trackerStatus(word, warnings) : (list ?? "OPEN");
}

function effortOf(estimate: string, warnings: Warnings): number | undefined {
  if (!estimate || estimate === "0") return undefined;
  if (/^\d{1,12}$/.test(estimate) && Number(estimate) >= LEAST_SECONDS) return Number(estimate) / SECONDS_A_DAY;
  warnings.add("Estimates that are not in seconds were left out", estimate);
  return undefined;
}

/** One row's task, with no id or links yet. */
export function readRow(line: number, cells: Cells, warnings: Warnings): PlanTask {
  const texts = [...cells("description"), ...cells("criteria").map((text) => `Acceptance criteria:\n${text}`)];
  // Jira starts a comment with its date and its author's id.
  const comments = cells("comment").map((text) => `Comment:\n${text.replace(/^\d[^;\n]{5,30};[^;\n]{0,80};/, "")}`);
  const files = splitList(cells("files").join(","));
  return {
    line,
    fields: {
      ...titledText(cells("title")[0] ?? "", [...texts, ...comments, ...cells("url")]),
      impact: trackerImpact(cells("priority")[0] ?? "", warnings),
      effortDays: effortOf(plainNumber(cells("seconds")[0] ?? ""), warnings),
      files: files.length > 0 ? files : undefined,
    },
    status: statusOf(cells, warnings),
    after: [],
    parents: [],
    isGroup: texts.length === 0 || /^(epic|epica|epique|initiative)$/.test(bareWord(cells("type")[0] ?? "")),
  };
}
