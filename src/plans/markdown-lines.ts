import { PlanError } from "./plan";
import type { Warnings } from "./warnings";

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

/** The lines below any front matter. A scan, since a full Markdown parse of a large plan takes far too long. */
export function scanLines(source: string, warnings: Warnings): Line[] {
  const texts = source.split("\n");
  const start = frontMatterLength(texts);
  if (start > 0) warnings.add("Text outside any task was left out", "the front matter");
  const lines: Line[] = [];
  let open: { end: RegExp; number: number; what: string } | undefined;
  for (let index = start; index < texts.length; index++) {
    const [text, number] = [texts[index] ?? "", index + 1];
    let isLiteral = true;
    if (open) open = open.end.test(text) ? undefined : open;
    else {
      const [, indent = "", fence] = /^(\s*(?:(?:[-*+]|\d+[.)])\s+)?)(`{3,}(?=[^`]*$)|~{3,})/.exec(text) ?? [];
      if (fence) {
        const end = new RegExp(`^\\s{0,${indent.length + 3}}${fence[0]}{${fence.length},}\\s*$`);
        open = { end, number, what: "code fence" };
      } else if (/^ {0,3}<!--/.test(text) && !text.includes("-->")) open = { end: /-->/, number, what: "comment" };
      else isLiteral = false;
    }
    lines.push({ text, number, isLiteral });
  }
  if (open) throw new PlanError(open.number, `This ${open.what} would hide every task below it: close it`);
  return lines;
}
