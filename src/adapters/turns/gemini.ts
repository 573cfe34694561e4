import { listAt, textAt, valueAt } from "../../base/json";
import { call, type Entry, result, said, timestampOf, wordsIn } from "./entry";

// Qwen Code is a fork of Gemini CLI. Their records differ, but both hold the parts of Gemini's API.

function responseIn(part: unknown, id = textAt(part, "functionResponse.id")): Entry[] {
  const response = valueAt(part, "functionResponse.response");
  const error = textAt(response, "error");
  return response ? result(id, error ?? textAt(response, "output"), error !== undefined) : [];
}

const ofToolCall = (made: unknown, at: number): Entry[] => [
  ...call(at, textAt(made, "id"), textAt(made, "name"), valueAt(made, "args")),
  ...listAt(made, "result").flatMap((part) => responseIn(part, textAt(made, "id"))),
];

function ofGeminiMessage(message: unknown): Entry[] {
  const at = timestampOf(message);
  const parts = listAt(message, "content").filter((part) => !valueAt(part, "thought"));
  const words = textAt(message, "content") ?? wordsIn(parts);
  switch (textAt(message, "type")) {
    case "user":
      return words.startsWith("<session_context>") ? [] : said("prompt", at, words);
    case "gemini":
      return [
        ...listAt(message, "thoughts").flatMap((thought) => said("thought", at, textAt(thought, "description"))),
        ...said("answer", at, words),
        ...listAt(message, "toolCalls").flatMap((made) => ofToolCall(made, at)),
      ];
    case "error":
      return said("error", at, words);
    default:
      return [];
  }
}

/** A message is written again each time that it gains something. */
export const geminiEntries = (records: unknown[]): Entry[] =>
  [...new Map(records.map((record) => [textAt(record, "id"), record])).values()].flatMap(ofGeminiMessage);

function ofQwenPart(part: unknown, at: number): Entry[] {
  const made = valueAt(part, "functionCall");
  return made ? ofToolCall(made, at) : said(valueAt(part, "thought") ? "thought" : "answer", at, textAt(part, "text"));
}

export function qwenEntries(record: unknown): Entry[] {
  const [at, parts] = [timestampOf(record), listAt(record, "message.parts")];
  const event = valueAt(record, "systemPayload.uiEvent");
  switch (textAt(record, "type")) {
    case "user":
      return said("prompt", at, wordsIn(parts));
    case "assistant":
      return parts.flatMap((part) => ofQwenPart(part, at));
    case "tool_result":
      return parts.flatMap((part) => responseIn(part));
    default:
      return said("error", at, textAt(event, "error_message"));
  }
}
