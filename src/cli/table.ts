import type Table from "cli-table3";
import { oneLine } from "../base/text";
import { colors, terminal } from "./output";

export type Cell = string | number | boolean | null;
/** One of the item's fields, or how to make the cell from the item. */
type Column<Item> = keyof Item | ((item: Item) => Cell);

const GAP = 2;
const NARROWEST = 6;
// Room for the indentation of a section.
const MARGIN = 2;
// The library's layout time grows faster than its rows.
const ROWS_AT_ONCE = 50;

const BORDERS = ["top", "bottom", "left", "right", "mid"].flatMap((side) => [side, `${side}-mid`]);
const CORNERS = ["top-left", "top-right", "bottom-left", "bottom-right"];

const STATUS_COLORS: { color: "green" | "yellow" | "red" | "dim"; statuses: string[] }[] = [
  { color: "green", statuses: ["CLOSED", "free"] },
  { color: "yellow", statuses: ["IN_PROGRESS", "busy"] },
  { color: "red", statuses: ["needs_permission", "unreachable"] },
  { color: "dim", statuses: ["REJECTED", "DEFERRED", "terminated"] },
];

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (require("string-width") as typeof import("string-width")).default(text);
}

/** Takes from the widest column until all fit. */
function shrink(widths: number[], room: number): number[] {
  const fitted = widths.map((width) => Math.min(width, room));
  while (fitted.reduce((sum, width) => sum + width + GAP, -GAP) > room && Math.max(...fitted) > NARROWEST) {
    const widest = fitted.lastIndexOf(Math.max(...fitted));
    fitted[widest] = (fitted[widest] ?? 0) - 1;
  }
  return fitted;
}

function fitToTerminal([head = [], ...rows]: string[][], widths: number[]): string {
  const CliTable = require("cli-table3") as typeof Table;
  const paint = (cell: string, column: number): string => {
    const color = head[column] === "STATUS" && STATUS_COLORS.find(({ statuses }) => statuses.includes(cell))?.color;
    return color ? colors[color](cell) : cell;
  };
  const painted = [head.map((cell) => colors.dim(cell)), ...rows.map((row) => row.map(paint))];
  const pieces: string[] = [];
  for (let start = 0; start < painted.length; start += ROWS_AT_ONCE) {
    const piece = new CliTable({
      chars: { ...Object.fromEntries([...BORDERS, ...CORNERS].map((part) => [part, ""])), middle: " ".repeat(GAP) },
      style: { "padding-left": 0, "padding-right": 0, border: [], head: [] },
      colWidths: shrink(widths, terminal.width - MARGIN),
    });
    piece.push(...painted.slice(start, start + ROWS_AT_ONCE));
    pieces.push(piece.toString().replace(/ +$/gm, ""));
  }
  return pieces.join("\n");
}

function textOf<Item>(item: Item, column: Column<Item>): string {
  const cell = typeof column === "function" ? column(item) : item[column];
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return oneLine(String(cell ?? "")) || "-";
}

/** Columns that are cut to fit a terminal, and are plain and whole in a pipe. No items give "". */
export function table<Item>(items: Item[], columns: Record<string, Column<NoInfer<Item>>>): string {
  if (items.length === 0) return "";
  const cells = Object.values(columns);
  const rows = [Object.keys(columns), ...items.map((item) => cells.map((column) => textOf(item, column)))];
  const widest = (column: number): number => rows.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), 0);
  const widths = cells.map((_, column) => widest(column));
  if (terminal.isTerminal) return fitToTerminal(rows, widths);
  const pad = (cell: string, column: number): string =>
    column === cells.length - 1 ? cell : cell + " ".repeat((widths[column] ?? 0) + GAP - widthOf(cell));
  return rows.map((row) => row.map(pad).join("")).join("\n");
}

/** A column that is left out while everything is on this machine. */
export const hostColumn = (items: { host: string | null }[]): Record<string, "host"> =>
  items.some(({ host }) => host) ? { HOST: "host" } : {};

/** "name:  value" lines for the fields that have a value. */
export function fields(values: Record<string, Cell | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value || value === 0);
  const width = Math.max(...given.map(([name]) => name.length)) + 3;
  return given.map(([name, value]) => `${colors.dim(`${name}:`.padEnd(width))}${value}`).join("\n");
}
