import { FENCE, indentOf, type Line, opensComment, type Scan } from "../markdown-lines";

/** `### Task ` and 3, or `- [ ] ` and 3. */
const NUMBERED = /^(#{1,6} \D{0,20}|[-*+] \[.\] )(\d{1,6})/;

interface Reading {
  lines: Line[];
  /** The line of each fence or comment that nothing closed. */
  unclosed: number[];
  /** The one of those that was still open at the end of the file. */
  leftOpen?: number;
}

interface Open {
  number: number;
  indent: number;
  /** The marks of the fences that are open, outermost first. None for a comment. */
  fences: string[];
}

/** Follows one line inside a fence or a comment, and says whether it ends there. */
function isClosedBy({ fences, indent }: Open, text: string): boolean {
  const innermost = fences.at(-1);
  if (!innermost) return text.includes("-->");
  const [, mark = "", language] = /^(`{3,}|~{3,}) ?([\w+#-]*)$/.exec(text.trim()) ?? [];
  if (!mark.startsWith(innermost) || indentOf(text) > indent + 3) return false;
  if (language) fences.push(mark);
  else fences.pop();
  return fences.length === 0;
}

/** With `mends`, a fence also ends where the plan's numbering goes on, or where the list item that holds it ends. */
function readFences(lines: Line[], mends: boolean, ignoredLine?: number): Reading {
  const unclosed: number[] = [];
  const nextNumbers = new Map<string, number>();
  let open: Open | undefined;
  const marked = lines.map(({ text, number }): Line => {
    const [, prefix, count] = NUMBERED.exec(text) ?? [];
    const series = prefix?.replace(/\[.\]/, "");
    if (open && mends) {
      const goesOn = series !== undefined && nextNumbers.get(series) === Number(count);
      if (goesOn || (indentOf(text) < open.indent && /^\s*[-*+] \[.\]/.test(text))) {
        unclosed.push(open.number);
        open = undefined;
      }
    }
    if (open) {
      if (isClosedBy(open, text)) open = undefined;
      return { text, number, isLiteral: true };
    }
    if (series) nextNumbers.set(series, Number(count) + 1);
    const [, margin = "", fence] = FENCE.exec(text) ?? [];
    if (number === ignoredLine) unclosed.push(number);
    else if (fence || opensComment(text)) open = { number, indent: margin.length, fences: fence ? [fence] : [] };
    return { text, number, isLiteral: open !== undefined };
  });
  return { lines: marked, unclosed: open ? [...unclosed, open.number] : unclosed, leftOpen: open?.number };
}

/** Reads fences as the author meant them: models put fences inside fences, and leave some open. */
export function mendFences({ lines, unclosed, hasNestedFence }: Scan): Reading {
  if (!unclosed && !hasNestedFence) return { lines, unclosed: [] };
  const nested = readFences(lines, false);
  if (nested.leftOpen === undefined) return nested;
  const mended = readFences(lines, true);
  return mended.leftOpen === undefined ? mended : readFences(lines, true, mended.leftOpen);
}
