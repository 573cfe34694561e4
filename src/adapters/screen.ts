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
