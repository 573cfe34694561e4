import fc from "fast-check";
import { readAnyScreen } from "../../src/adapters/any-program";
import { ADAPTERS } from "../../src/adapters/registry";
import { toScreen } from "../../src/adapters/screen";
import { MusterError } from "../../src/base/errors";
import { readPlan } from "../../src/plans/read";
import { DATA_FORMATS } from "./fuzz-data";
import { MARKDOWN_PIECES, readAsEveryMarkdown } from "./markdown-fuzz";

const COMMON = [
  " ",
  " ",
  "\n",
  "\n",
  "\t",
  "a",
  "1",
  "1. ",
  "(",
  ")",
  "[",
  "]",
  "*",
  "-",
  ":",
  ",",
  ".",
  "é",
  "\x1b",
  "\x1b[2m",
];
const PLAN = [
  ...[
    "## ",
    "## A\n",
    "#",
    "- ",
    "- [ ] ",
    "- [x] A\n",
    "`",
    "```",
    "~~~",
    "---\n",
    "<!--",
    "-->",
    "**",
    "_",
    "\r\n",
    "\ufeff",
  ],
  ...[
    "after: ",
    "id: ",
    "files: ",
    "effort: ",
    "{",
    "}",
    '"',
    "\\",
    "null",
    '{"title":"A"',
    '"id":',
    '"tasks":[',
    '"subtasks":[',
  ],
  ...['"dependencies":[', '"blockedBy":', '"issue_type":"epic"', '"status":', '"master":{', '"__proto__":'],
];
const SCREEN = [
  "❯ ",
  "› ",
  "> ",
  "│",
  "┃",
  "╭",
  "╰",
  "▀",
  "▄",
  "─",
  "──────────\n",
  "✻ ",
  "● ",
  "…",
  "esc to interrupt",
  "Yes",
  "(y/n)",
  "\x1b]8;;",
];

function readAnyPlan(text, options) {
  try {
    readPlan({ name: "plan", text }, options);
  } catch (error) {
    if (!(error instanceof MusterError)) throw error;
  }
}

function readWithEveryRule(text) {
  // No terminal has longer rows.
  const screen = toScreen(text.replace(/.{1000}/g, "$&\n"), "", { x: 2, y: 1 });
  readAnyScreen(screen, null);
  for (const adapter of ADAPTERS) {
    adapter.readScreen(screen);
    adapter.answerDialog(screen, true);
  }
}

const dataReaders = Object.entries(DATA_FORMATS).map(([format, { pieces, files }]) => {
  const read = (text) => {
    for (const file of [text, ...files(text)]) readAnyPlan(file, { format });
    for (const file of files(text)) readAnyPlan(file);
  };
  return [`${format} rules`, { read, pieces: [...COMMON, ...pieces] }];
});

/** What reads other people's text, and the pieces that mean something to it. None may throw. */
export const READERS = {
  "plan readers": { read: readAnyPlan, pieces: [...COMMON, ...PLAN] },
  ...Object.fromEntries(dataReaders),
  "Markdown plan readers": { read: readAsEveryMarkdown, pieces: [...COMMON, ...MARKDOWN_PIECES] },
  "screen rules": { read: readWithEveryRule, pieces: [...COMMON, ...SCREEN] },
};

/** Seeded texts in three parts, of which the middle one is short. */
export function samples(pieces, numRuns) {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom(...pieces), maxLength });
  return fc.sample(fc.tuple(text(4), text(2), text(4)), { seed: 1, numRuns });
}
