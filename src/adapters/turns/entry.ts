import { textAt } from "../../base/json";

/** One thing that a CLI's record holds. A tool's result is an entry of its own, which names its call by `id`. */
export type Entry =
  | { kind: "prompt" | "answer" | "thought" | "error"; at: number; text: string }
  | { kind: "call"; at: number; id: string; tool: string; input: unknown }
  | { kind: "result"; id: string; text: string; hasFailed: boolean };

/** A record with no time of its own gets NaN. */
export const timestampOf = (record: unknown): number => Date.parse(textAt(record, "timestamp") ?? "");

export const said = (kind: "prompt" | "answer" | "thought" | "error", at: number, text: string | undefined): Entry[] =>
  text?.trim() ? [{ kind, at, text: text.trimEnd() }] : [];

export const call = (at: number, id: string | undefined, tool: string | undefined, input: unknown): Entry[] => [
  { kind: "call", at, id: id ?? "", tool: tool ?? "tool", input },
];

export const result = (id: string | undefined, text: string | undefined, hasFailed: boolean): Entry[] => [
  { kind: "result", id: id ?? "", text: text ?? "", hasFailed },
];

/** The words of a content that is either a text or a list of parts. */
export function wordsIn(content: unknown): string {
  if (typeof content === "string") return content;
  return Array.isArray(content) ? content.flatMap((part) => textAt(part, "text") ?? []).join("\n") : "";
}
