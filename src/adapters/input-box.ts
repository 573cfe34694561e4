import { endsFaintly, type Screen, withoutScrollBar } from "./screen";

// Most terminal agents take input in a box at the bottom of the screen, drawn with a frame or between two rules.

export interface InputBox {
  /** The rows of its upper and lower edges. */
  top: number;
  end: number;
  /** What stands in it, unless that is only a hint. */
  draft: string;
}

const EDGE = /^ *[╭┌╰└]?[─━]{10}/;
const SIGN = /^[ │┃]*[>❯›»●*](?: +|$)/;
const SIDES = /^ *[│┃]|[│┃]$|\u200b/g;
const INVERSE = /\[(\d;)*7m/;
/** The most rows of status that stand under a box. */
const FOOTER_ROWS = 8;

const topOfLastBox = (lines: string[]): number =>
  lines.findLastIndex((line, row) => EDGE.test(line) && SIGN.test(lines[row + 1] ?? ""));

/** Of the lines of a pane that has an input box, those of the conversation. */
export function aboveInputBox(lines: string[]): string[] {
  const top = topOfLastBox(lines);
  return top < 0 ? lines : lines.slice(0, top).map(withoutScrollBar);
}

const lastRowOf = (lines: string[]): number => lines.findLastIndex((line) => line !== "");

/** The edges of what looks like an input box, wherever the cursor is. That wanders while a program redraws. */
export function findBoxEdges(lines: string[]): Pick<InputBox, "top" | "end"> | undefined {
  const top = topOfLastBox(lines);
  const end = lines.findIndex((line, row) => row > top && EDGE.test(line));
  return top < 0 || end < 0 || lastRowOf(lines) - end > FOOTER_ROWS ? undefined : { top, end };
}

/** The last box that starts with a prompt sign, if it is where keys go. */
export function findInputBox({ lines, styled, cursor }: Screen): InputBox | undefined {
  const edges = findBoxEdges(lines);
  if (!edges) return undefined;
  const { top, end } = edges;
  const hasCursor = cursor.y > top && cursor.y < end;
  // Some programs leave the terminal's cursor under all that they draw, and show one of their own in the box.
  if (!hasCursor && cursor.y <= lastRowOf(lines)) return undefined;

  const [first = "", ...others] = lines.slice(top + 1, end);
  const text = [first.replace(SIGN, ""), ...others].map((line) => line.replace(SIDES, "").trim()).join("\n");
  const isAtStart = cursor.y === top + 1 && cursor.x <= (SIGN.exec(first)?.[0].length ?? 0);
  const isFaint = endsFaintly(styled[top + 1] ?? "");
  // Framed output can look like a box too, so without the terminal's cursor a draft must have a drawn one.
  const hasDrawnCursor = styled.slice(top + 1, end).some((line) => INVERSE.test(line));
  const isTyped = hasCursor ? !(isAtStart && isFaint) : hasDrawnCursor && !isFaint;
  return { top, end, draft: isTyped ? text : "" };
}
