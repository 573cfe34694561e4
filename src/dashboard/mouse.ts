import type { Dashboard } from "./dashboard";
import { drawFrame } from "./frame";
import type { Size } from "./layout";
import type { View } from "./view";

/** A click or one notch of the wheel, at a cell that is counted from zero. */
export interface Pointing {
  does: "click" | "wheel up" | "wheel down";
  x: number;
  y: number;
}

const BUTTONS: Record<string, Pointing["does"]> = { 0: "click", 64: "wheel up", 65: "wheel down" };
export const ROWS_A_NOTCH = 3;

/** Reads a terminal's SGR report. A release, another button or a modifier gives undefined. */
export function readPointing(input: string): Pointing | undefined {
  const [, button = "", column, row] = /^\[<(\d+);(\d+);(\d+)M$/.exec(input) ?? [];
  const does = BUTTONS[button];
  return does && { does, x: Number(column) - 1, y: Number(row) - 1 };
}

/** The wheel scrolls the panel under the pointer. A click selects a row, and a second one opens it. */
export function pointAtBoard(dashboard: Dashboard, view: View, { does, x, y }: Pointing, size: Size): void {
  const block = drawFrame(dashboard, size).findLast(
    (each) => x >= each.x && x < each.x + each.width && y >= each.y && y < each.y + each.height,
  );
  if (!block?.name || !block.shown) return;
  const { name } = block;
  const { top, lastTop, rows } = block.shown;
  const steps = does === "wheel up" ? -1 : 1;
  if (name === "detail" || name === "log") {
    const wanted = Math.max(0, top + steps * ROWS_A_NOTCH);
    if (does !== "click") view.tops[name] = wanted >= lastTop ? Infinity : wanted;
    else if (name === "detail") dashboard.openDetail(view);
    return;
  }
  if (does !== "click") {
    view.cursor.scroll(name, steps);
    return;
  }
  const row = rows[y - block.y - 1];
  if (!row?.subject) return;
  // The list stays where it is, so that a double click hits the same row twice.
  view.tops[name] = top;
  if (row === view.cursor.row) dashboard.openDetail(view);
  else view.cursor.select(name, row);
}
