import { createColors } from "picocolors";
import stringWidth from "string-width";
import { stripControls } from "../base/text";

export type Style = "bold" | "dim" | "red" | "green" | "yellow" | "blue" | "magenta" | "cyan";
/** Text from anywhere. It reaches the terminal only through `fitLine`, which takes out its control characters. */
export type Span = string | { text: string; style: Style };
export type Line = Span[];

export const colors: ReturnType<typeof createColors> = createColors(!process.env.NO_COLOR);
export const styled = (style: Style, text: string): Span => ({ text, style });
export const dim = (text: string): Span => styled("dim", text);

const textOf = (span: Span): string => (typeof span === "string" ? span : span.text);
export const plainText = (line: Line): string => line.map(textOf).join("");

// Measuring by graphemes is slow, and these are all one column wide.
const NARROW = /^[ -~·…←-↓─-▟▸○●◆◇◌✓✗]*$/;
const graphemes = new Intl.Segmenter();

const widthOf = (text: string): number => (NARROW.test(text) ? text.length : stringWidth(text));

const clean = (text: string): string =>
  stripControls(text)
    .replace(/[\p{Bidi_Control}\u200b\ufeff]/gu, "")
    .replaceAll("\t", "  ")
    .replaceAll("\n", " ");

/** As much of the text's start as fits. */
function take(text: string, width: number): string {
  if (NARROW.test(text.slice(0, width + 1))) return text.slice(0, width);
  let taken = "";
  let room = width;
  for (const { segment } of graphemes.segment(text.slice(0, width * 8))) {
    room -= widthOf(segment);
    if (room < 0) break;
    taken += segment;
  }
  return taken;
}

/** Exactly so many columns: cut with an ellipsis, or filled out. `tail` stands at the right edge. */
export function fitLine(line: Line, width: number, tail: Line = [], filler: Span = " "): string {
  const paint = (span: Span, text: string): string =>
    typeof span === "string" || !text ? text : colors[span.style](text);
  const tailWidth = Math.min(widthOf(clean(plainText(tail))), Math.floor(width / 2));
  let drawn = "";
  let room = width - tailWidth;
  for (const span of line) {
    if (room <= 0) break;
    const whole = clean(textOf(span).slice(0, width * 8));
    const isCut = take(whole, room) !== whole;
    const text = isCut ? `${take(whole, room - 1)}…` : whole;
    drawn += paint(span, text);
    room -= widthOf(text);
    if (isCut) break;
  }
  return (
    drawn + paint(filler, textOf(filler).repeat(Math.max(0, room))) + (tailWidth > 0 ? fitLine(tail, tailWidth) : "")
  );
}

/** Breaks the text into lines, between words where it can. */
export function wrap(text: string, width: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const lines: string[] = [];
    let rest = clean(paragraph);
    do {
      const head = take(rest, Math.max(2, width)) || rest;
      const end = head === rest ? head.length : head.lastIndexOf(" ") + 1 || head.length;
      lines.push(rest.slice(0, end));
      rest = rest.slice(end);
    } while (rest);
    return lines;
  });
}

/** The end of a text that is being typed, as far as it fits. */
export function lastColumns(text: string, width: number): string {
  const letters = [...text].slice(-width);
  while (letters.length > 0 && widthOf(letters.join("")) > width) letters.shift();
  return letters.join("");
}
