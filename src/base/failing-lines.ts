import { excerpt, lastLines, plural } from "./text";

// The end of a long test run is mostly what passed. These find what did not, as the usual runners and compilers print it.

interface Sign {
  pattern: RegExp;
  /** How many lines around it may belong to the failure. */
  before?: number;
  after?: number;
}

/** Those that come with the cause go first, so that a list of failed names cannot use up the room. */
const SIGNS: Sign[] = [
  // tsc, rustc, go, and the form of gcc, clang, javac and mypy.
  { pattern: /\berror TS\d+:/, after: 4 },
  { pattern: /^error\[E\d+\]:/, after: 8 },
  { pattern: /^\S+\.go:\d+:\d+: |^\S+:\d+(:\d+)?: (fatal )?error\b/, after: 3 },
  // vitest, jest, and Node's runner in its two forms.
  { pattern: /^ FAIL {2}/, after: 16 },
  { pattern: /^ {2}● (?!Console$)/, after: 16 },
  { pattern: /^\s*not ok \d+ (?!.*# TODO)/, after: 14 },
  { pattern: /^\s*✖ (?!failing tests)/, after: 10 },
  // pytest, go test and cargo test. With -v, go prints a test's messages before its verdict.
  { pattern: /^E {3}/, before: 3, after: 2 },
  { pattern: /^_{3,} .+ _{3,}$/ },
  { pattern: /^\s*--- FAIL: /, before: 6, after: 6 },
  { pattern: /^thread '.*panicked at |^panic: /, after: 5 },
  { pattern: /^Traceback \(most recent call last\):/, after: 12 },
  // ESLint, and the lines that only name what failed.
  { pattern: /^\s+\d+:\d+\s+error\s/, before: 1 },
  { pattern: /^error: /, after: 3 },
  { pattern: /^(FAIL|FAILED|ERROR)\s|^\s*[×✕] |^test .* FAILED$/ },
];

/** A line that belongs to another test, or to no test, and so ends a failure. */
const BORDER = /^\s*([✓✔√] |ok \d|# Subtest|=== RUN|--- (PASS|SKIP)|PASS\b|⎯{3}|={5}|stdout \|)/;

const WHOLE = { lines: 40, characters: 8000 };
const MOST_FAILING_LINES = 50;
const LAST_LINES = 6;
const LONGEST_LINE = 300;

/** The line at `index`, with as many on one side of it as come before a border. */
function reach(lines: string[], index: number, most: number, direction: 1 | -1): number[] {
  const near = Array.from({ length: most }, (_, step) => index + direction * (step + 1));
  const end = near.findIndex((each) => lines[each] === undefined || BORDER.test(lines[each]));
  return end < 0 ? near : near.slice(0, end);
}

function findFailing(lines: string[]): Set<number> {
  const found = new Set<number>();
  for (const { pattern, before = 0, after = 0 } of SIGNS) {
    for (const [index, line] of lines.entries()) {
      if (found.size >= MOST_FAILING_LINES) return found;
      if (!pattern.test(line)) continue;
      for (const each of [index, ...reach(lines, index, before, -1), ...reach(lines, index, after, 1)]) found.add(each);
    }
  }
  return found;
}

const shorten = (line: string): string => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);

/** A short output whole. Of a long one, what failed and how it ended, or else its last lines. Each cut is marked. */
export function quoteFailure(output: string): string {
  const text = output.trimEnd();
  const lines = text.split("\n").map(shorten);
  if (lines.length <= WHOLE.lines && text.length <= WHOLE.characters) return text;
  const kept = findFailing(lines);
  const last = kept.size > 0 ? LAST_LINES : WHOLE.lines - 1;
  for (let index = Math.max(0, lines.length - last); index < lines.length; index++) kept.add(index);
  const indexes = [...kept].sort((a, b) => a - b);
  return indexes
    .flatMap((index, place) => {
      const gap = index - (indexes[place - 1] ?? -1) - 1;
      return gap > 0 ? [`[… ${plural(gap, "line")} left out]`, lines[index]] : lines[index];
    })
    .join("\n");
}

/** One line for a failure: where the first cause begins, or else how the output ends. */
export function gistOfFailure(output: string, length = 200): string {
  const lines = output.split("\n").map(shorten);
  const [first] = findFailing(lines);
  return excerpt(first === undefined ? lastLines(output, 3) : lines.slice(first, first + 3).join(" "), length);
}
