export interface Screen {
  /** The visible rows as plain text, with no trailing spaces. */
  lines: string[];
  /** The same rows with their SGR escape sequences, which carry on from one row to the next. */
  styled: string[];
  title: string;
  cursor: { x: number; y: number };
}

/** What a screen shows, judged by itself alone. */
export interface Reading {
  state: "starting" | "idle" | "busy" | "dialog" | "unknown";
  /** The rule that matched, in words for `agent show`. */
  rule: string;
  /** What stands unsent in the input box, placeholders aside. */
  draft: string;
  /** The part of the screen that changes only while the agent works: not its input box, nor the status lines below. */
  body: string;
}

const ESC = "\x1b";
const STYLE_OR_LINK = new RegExp(`${ESC}\\[[\\d;:]*m|${ESC}\\][^${ESC}]*${ESC}\\\\|[\\x0e\\x0f]`, "g");

const unstyled = (text: string): string => text.replace(STYLE_OR_LINK, "");

export function toScreen(capture: string, title: string, cursor: Screen["cursor"]): Screen {
  const styled = capture.replace(/\n$/, "").split("\n");
  return { lines: styled.map((line) => unstyled(line).trimEnd()), styled, title, cursor };
}

export const reading = (state: Reading["state"], rule: string, body: string[] = [], draft = ""): Reading => ({
  state,
  rule,
  draft: draft.trim(),
  body: body.join("\n").trim(),
});

/** The last rows that are not blank. */
export const bottom = (lines: string[], count: number): string[] => lines.filter((line) => line.trim()).slice(-count);

export const isRule = (line: string): boolean => /^─{10,}$/.test(line);

/** A row without the scroll bar that a full-screen program draws at its right. */
export const withoutScrollBar = (line: string): string => line.replace(/[│█]$/, "").trimEnd();

const STYLE = new RegExp(`${ESC}\\[([\\d;:]*)m`, "g");
const GREY = /^(90|38;5;(8|2(3[2-9]|4\d)))$/;

/** The red, green and blue of a true colour, or of one in the 256-colour cube. */
function channelsOf(colour: string): number[] {
  const [, mode, ...values] = colour.split(";").map(Number);
  if (mode === 2) return values;
  const [index = 0] = values;
  if (index <= 16 || index > 231) return [];
  return [36, 6, 1].map((place) => Math.floor((index - 16) / place) % 6).map((level) => level && 55 + 40 * level);
}

function isGrey(colour: string): boolean {
  const [red, green, blue] = channelsOf(colour);
  if (red === undefined || green === undefined || blue === undefined) return GREY.test(colour);
  const brightest = Math.max(red, green, blue);
  return brightest < 190 && brightest - Math.min(red, green, blue) <= 40;
}

/** Whether the last letter of a styled row is drawn dim or grey. */
export function endsFaintly(row: string): boolean {
  let [isDim, colour, isFaint] = [false, "", false];
  // Splitting on a pattern with a group gives text and codes in turn.
  for (const [index, part] of row.split(STYLE).entries()) {
    if (index % 2 === 0 && /\p{L}/u.test(unstyled(part))) isFaint = isDim || isGrey(colour);
    for (const code of index % 2 === 1 ? ((part || "0").match(/[345]8;(5;\d+|2(;\d+){3})|\d+/g) ?? []) : []) {
      if (["0", "2", "22"].includes(code)) isDim = code === "2";
      if (code === "0" || /^(3\d|9[0-7])(;|$)/.test(code)) colour = code;
    }
  }
  return isFaint;
}
