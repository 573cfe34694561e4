import { oncePer } from "../base/list";
import type { Source } from "./plan";

export interface Line {
  text: string;
  number: number;
  /** In a code fence or an HTML comment, where nothing is a heading, an item or a key. */
  isLiteral: boolean;
}

function frontMatterLength(texts: string[]): number {
  const start = texts.findIndex((text) => text.trim());
  const mark = texts[start]?.trim();
  // A rule above the first task is not front matter.
  if ((mark !== "---" && mark !== "+++") || /^\s*(##|[-*+] \[|$)/.test(texts[start + 1] ?? "")) return 0;
  return texts.findIndex((text, index) => index > start && [mark, "..."].includes(text.trimEnd())) + 1;
}

export interface Scan {
  /** The lines below any front matter. */
  lines: Line[];
  hasFrontMatter: boolean;
  unclosed?: { number: number; what: string };
  /** A fence seems to open inside another of its length, which Markdown does not allow and authors do anyway. */
  hasNestedFence: boolean;
}

export const FENCE = /^(\s*(?:(?:[-*+]|\d+[.)])\s+)?)(`{3,}(?=[^`]*$)|~{3,})/;
export const opensComment = (text: string): boolean => /^ {0,3}<!--/.test(text) && !text.includes("-->");

/** Marks the lines in fences and comments. A full Markdown parse of a large plan would take far too long. */
function scanText(source: string): Scan {
  const texts = source.split("\n");
  const start = frontMatterLength(texts);
  const lines: Line[] = [];
  let open: { end: RegExp; number: number; what: string; fence?: string } | undefined;
  let hasNestedFence = false;
  for (let index = start; index < texts.length; index++) {
    const [text, number] = [texts[index] ?? "", index + 1];
    let isLiteral = true;
    if (open?.end.test(text)) open = undefined;
    else if (open) hasNestedFence ||= open.fence !== undefined && text.trimStart().startsWith(open.fence);
    else {
      const [, indent = "", fence] = FENCE.exec(text) ?? [];
      if (fence) {
        const end = new RegExp(`^\\s{0,${indent.length + 3}}${fence[0]}{${fence.length},}\\s*$`);
        open = { end, number, what: "code fence", fence };
      } else if (opensComment(text)) open = { end: /-->/, number, what: "comment" };
      else isLiteral = false;
    }
    lines.push({ text, number, isLiteral });
  }
  return { lines, hasFrontMatter: start > 0, unclosed: open, hasNestedFence };
}

/** A file is scanned once, however many formats look at it. */
export const scanOf = oncePer((source: Source): Scan => scanText(source.text));

export const indentOf = (text: string): number => (/^\s*/.exec(text)?.[0] ?? "").replaceAll("\t", "    ").length;

/** The lines as one text, less the blank lines and rules at either end. */
export function joinLines(lines: Line[]): string {
  const hasWords = ({ text }: Line): boolean => !/^[-=*_]*$/.test(text.trim());
  const kept = lines.slice(Math.max(0, lines.findIndex(hasWords)), lines.findLastIndex(hasWords) + 1);
  return kept.map(({ text }) => text).join("\n");
}
