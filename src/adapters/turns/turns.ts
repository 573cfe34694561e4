import { isObject, readJsonLines } from "../../base/json";
import type { Environment } from "../../base/shell";
import { excerpt, isoTime, stripControls } from "../../base/text";
import type { Session } from "../adapter";
import { eventsPath } from "../copilot";
import { readRecords } from "../opencode-records";
import { claudeEntries } from "./claude";
import { codexEntries } from "./codex";
import { copilotEntries } from "./copilot";
import type { Entry } from "./entry";
import { geminiEntries, qwenEntries } from "./gemini";
import { opencodeEntries } from "./opencode";
import { piEntries } from "./pi";

// These readers are kept out of the adapters, which every hook loads.

export interface Words {
  /** A `thought` is given only in full. A `screen` is a pane's scrollback, where a program keeps no record. */
  kind: "prompt" | "answer" | "thought" | "error" | "screen";
  at: string;
  text: string;
}

export interface ToolCall {
  kind: "tool";
  at: string;
  /** By the CLI's own name for it. */
  tool: string;
  /** One line: the command, or what the tool was aimed at. */
  text: string;
  /** Whether the CLI marked it as failed. Some do not for a command that exits with an error. */
  hasFailed: boolean;
  /** These two are given only in full, and `output` only once the tool has ended. */
  input?: string;
  output?: string;
}

/** Its texts hold no control characters but newlines and tabs. */
export type Turn = Words | ToolCall;

type Reader = (session: Session, env: Environment) => Entry[] | undefined;

/** By each adapter's key. */
export const READERS: Record<string, Reader> = {
  claude: ({ transcript }) => readJsonLines(transcript)?.flatMap(claudeEntries),
  codex: ({ transcript }) => readJsonLines(transcript)?.flatMap(codexEntries),
  gemini({ transcript }) {
    const records = readJsonLines(transcript);
    return records && geminiEntries(records);
  },
  copilot: (session, env) => readJsonLines(eventsPath(session, env))?.flatMap(copilotEntries),
  pi: ({ transcript }) => readJsonLines(transcript)?.flatMap(piEntries),
  opencode: (session) => readRecords(session, opencodeEntries),
  qwen: ({ transcript }) => readJsonLines(transcript)?.flatMap(qwenEntries),
};

/** The inputs that say most about a call, best first. */
const AIMS = ["command", "cmd", "pattern", "query", "url", "file_path", "filePath", "path", "description"];

const asText = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

function aimOf(input: unknown): string {
  const aim = isObject(input) ? AIMS.map((key) => input[key]).find(Boolean) : undefined;
  return excerpt(Array.isArray(aim) ? aim.join(" ") : asText(aim ?? input), 160);
}

function spellOut(input: unknown): string {
  if (!isObject(input)) return asText(input);
  return Object.entries(input)
    .map(([key, value]) => `${key}: ${asText(value)}`)
    .join("\n");
}

// Without this, what is left of a colour once its escape character has gone would litter a command's output.
const COLOUR = /\p{Cc}\[[\d;]*[mK]/gu;

export const plainText = (text: string): string => stripControls(text.replace(COLOUR, "")).trimEnd();

function toTurns(entries: Entry[], isFull: boolean): Turn[] {
  const turns: Turn[] = [];
  const calls = new Map<string, ToolCall>();
  for (const entry of entries) {
    if (entry.kind === "result") {
      const made = calls.get(entry.id);
      if (made) Object.assign(made, { hasFailed: entry.hasFailed }, isFull && { output: plainText(entry.text) });
      continue;
    }
    const at = Number.isNaN(new Date(entry.at).getTime()) ? (turns.at(-1)?.at ?? isoTime(0)) : isoTime(entry.at);
    if (entry.kind === "call") {
      const made: ToolCall = {
        kind: "tool",
        at,
        tool: excerpt(entry.tool),
        text: aimOf(entry.input),
        hasFailed: false,
      };
      if (isFull) made.input = plainText(spellOut(entry.input));
      calls.set(entry.id, made);
      turns.push(made);
    } else if (isFull || entry.kind !== "thought") turns.push({ kind: entry.kind, at, text: plainText(entry.text) });
  }
  return turns;
}

/** One conversation from its CLI's own record. Undefined when that cannot be found. */
export function readTurns(cli: string, session: Session, env: Environment, isFull: boolean): Turn[] | undefined {
  const entries = READERS[cli]?.(session, env);
  return entries && toTurns(entries, isFull);
}

/** Turns that were read in full, without what only that gives. */
export const inShort = (turns: Turn[]): Turn[] =>
  turns
    .filter(({ kind }) => kind !== "thought")
    .map((turn) => (turn.kind === "tool" ? { ...turn, input: undefined, output: undefined } : turn));
