import type { Column } from "./csv-columns";
import type { PlanTask, Reference } from "./plan";
import { plainNumber } from "./tracker-values";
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
