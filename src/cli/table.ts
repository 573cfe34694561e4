import type Table from "cli-table3";
import { oneLine } from "../base/text";
import { colors, terminal } from "./output";

export type Cell = string | number | null;

const GAP = 2;
const NARROWEST = 6;
// Room for the indentation of a section.
const MARGIN = 2;
// The library's layout time grows faster than its rows.
const ROWS_AT_ONCE = 50;

const BORDERS = [
  "top",
  "top-mid",
  "top-left",
  "top-right",
  "bottom",
  "bottom-mid",
  "bottom-left",
  "bottom-right",
  "left",
  "left-mid",
  "mid",
  "mid-mid",
  "right",
  "right-mid",
  "middle",
];

const STATUS_COLORS: Record<string, "green" | "yellow" | "red" | "dim"> = {
  ...{ CLOSED: "green", IN_PROGRESS: "yellow", REJECTED: "dim", DEFERRED: "dim" },
  ...{ free: "green", busy: "yellow", needs_permission: "red", unreachable: "red", terminated: "dim" },
};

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
    const color = head[column] === "STATUS" && STATUS_COLORS[cell];
    return color ? colors[color](cell) : cell;
  };
  const painted = [head.map((cell) => colors.dim(cell)), ...rows.map((row) => row.map(paint))];
  const pieces: string[] = [];
  for (let start = 0; start < painted.length; start += ROWS_AT_ONCE) {
    const piece = new CliTable({
      chars: { ...Object.fromEntries(BORDERS.map((border) => [border, ""])), middle: " ".repeat(GAP) },
      style: { "padding-left": 0, "padding-right": 0, border: [], head: [] },
      colWidths: shrink(widths, terminal.width - MARGIN),
    });
    piece.push(...painted.slice(start, start + ROWS_AT_ONCE));
    pieces.push(piece.toString().replace(/ +$/gm, ""));
  }
  return pieces.join("\n");
}

/** Columns that are cut to fit a terminal, and are plain and whole in a pipe. No items give "". */
export function table<Item>(items: Item[], columns: Record<string, (item: Item) => Cell>): string {
  if (items.length === 0) return "";
  const cells = Object.values(columns);
  const rows = [
    Object.keys(columns),
    ...items.map((item) => cells.map((cell) => oneLine(String(cell(item) ?? "")) || "-")),
  ];
  const widths = cells.map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[column] ?? "")), 0),
  );
  if (terminal.isTerminal) return fitToTerminal(rows, widths);
  const pad = (cell: string, column: number): string =>
    column === cells.length - 1 ? cell : cell + " ".repeat((widths[column] ?? 0) + GAP - widthOf(cell));
  return rows.map((row) => row.map(pad).join("")).join("\n");
}

/** "name:  value" lines for the fields that have a value. */
export function fields(values: Record<string, Cell | undefined | false>): string {
  const given = Object.entries(values).filter(([, value]) => value || value === 0);
  const width = Math.max(...given.map(([name]) => name.length)) + 3;
  return given.map(([name, value]) => `${colors.dim(`${name}:`.padEnd(width))}${value}`).join("\n");
}
