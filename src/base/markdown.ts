import { oneLine, stripControls } from "./text";

/** Text for a heading or a table's cell, in which no sign is markup. */
export const inline = (text: string): string =>
  oneLine(text).replace(/[\\`*_{}[\]<>()#+!|~&$@]|:(?=\S)/g, (sign) => (sign === "|" ? "&#124;" : `\\${sign}`));

const backticksAround = (text: string, least: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), least));

/** Text as it was written, inside a fence that it cannot close. */
export function block(text: string): string {
  const shown = stripControls(text).trimEnd();
  const fence = backticksAround(shown, 3);
  return `${fence}text\n${shown}\n${fence}`;
}

/** A name or a command, inside a code span that it cannot close. */
export function code(text: string): string {
  const shown = oneLine(text);
  const [ticks, gap] = [backticksAround(shown, 1), shown.includes("`") ? " " : ""];
  return `${ticks}${gap}${shown}${gap}${ticks}`;
}

/** Joins the paragraphs that there are. */
export const paragraphs = (...parts: (string | false | null | undefined)[]): string =>
  `${parts.filter(Boolean).join("\n\n")}\n`;
