import { fstatSync } from "node:fs";
import { exitCodeOf, type MusterError, type NextStep, toErrorJson } from "../base/errors";
import { stripControls } from "../base/text";
import { type Write, write as writeAll } from "./write";

// Node's streams cost milliseconds to load, so they are left alone unless there may be a terminal to ask about.
const isTerminal = fstatSync(1).isCharacterDevice() && process.stdout.isTTY === true;

export const terminal = {
  isTerminal,
  get width(): number {
    return isTerminal ? process.stdout.columns || 80 : Infinity;
  },
};

/** Whether a full-screen program could both draw and read keys here. */
export const hasKeyboard = (): boolean => isTerminal && process.stdin.isTTY === true && process.env.TERM !== "dumb";

// picocolors opens process.stdout as it loads. Its browser build is the same with no colours, and does not.
export const colors: ReturnType<typeof import("picocolors").createColors> =
  isTerminal && !process.env.NO_COLOR && process.env.TERM !== "dumb"
    ? require("picocolors").createColors(true)
    : require("picocolors/picocolors.browser.js");

let hasStatus = false;

/** Shows a temporary line on stderr. The next write erases it. */
export function showStatus(text: string): void {
  write(2, text.slice(0, (process.stderr.columns || 80) - 1));
  hasStatus = text !== "";
}

export function write(descriptor: 1 | 2, text: string): void {
  if (hasStatus) {
    hasStatus = false;
    write(2, "\r\x1b[K");
  }
  writeAll(descriptor, text);
}

export const printLine = (text: string, to: Write = write): void => to(1, text && `${text}\n`);

/** JSON leaves DEL and the C1 controls raw, and a terminal may act on them. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);

/** A result with no control character in any of its texts, so that no verb's printing has to think of it. */
export function printable<Value>(value: Value): Value {
  if (typeof value === "string") return stripControls(value) as Value;
  if (Array.isArray(value)) return value.map(printable) as Value;
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, printable(each)])) as Value;
}

/** An intent longer than this would push every command off the screen, so the others do not line up with it. */
const LONGEST_ALIGNED = 60;

export function formatSteps(steps: NextStep[]): string[] {
  const lengths = steps.map(({ intent }) => intent.length).filter((length) => length <= LONGEST_ALIGNED);
  const width = Math.max(0, ...lengths) + 1;
  return steps.map(({ intent, command }) => `  ${`${intent}:`.padEnd(width)}  ${command}`);
}

/** How a wait for tasks or agents is shown: a line for each, and exit 5 when it timed out. */
export const waitView = <Item>(describe: (item: Item) => string) => ({
  print: ({ all, timedOut, nextSteps }: { all: Item[]; timedOut: boolean; nextSteps: NextStep[] }): string =>
    lines(timedOut && "Timed out", ...all.map(describe), ...formatSteps(nextSteps)),
  exitCode: ({ timedOut }: { timedOut: boolean }): number => (timedOut ? exitCodeOf("TimeoutError") : 0),
});

export function printError(error: MusterError, json: boolean, to: Write = write): void {
  const text = [`error: ${error.message}`, ...formatSteps(error.nextSteps)].join("\n");
  to(2, `${json ? toJson(toErrorJson(error)) : stripControls(text)}\n`);
}

export function printWarning(warning: string, json: boolean, to: Write = write): void {
  to(2, `${json ? toJson({ warning }) : `warning: ${stripControls(warning)}`}\n`);
}

/** Joins the lines that there are. */
export const lines = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter((part) => typeof part === "string").join("\n");

export const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** A heading over an indented block, or nothing when the block is empty. */
export const section = (heading: string, body: string): string | false =>
  body !== "" && `\n${colors.bold(heading)}\n${indent(body)}`;
