import { listAt, textAt, valueAt } from "../../base/json";
import { call, type Entry, result, said, timestampOf, wordsIn } from "./entry";

/** It files its slash commands, their output and its own reminders as the user's words. */
const OWN_WORDS = /^\s*<(command-name|command-message|local-command-\w+|system-reminder)>/;
const PASTE_TAG = /<pasted_content[^>]*>\n?|\n?<\/pasted_content[^>]*>/g;

const prompt = (at: number, text: string): Entry[] =>
  OWN_WORDS.test(text) ? [] : said("prompt", at, text.replace(PASTE_TAG, "").trimStart());

function ofBlock(block: unknown, at: number): Entry[] {
  switch (textAt(block, "type")) {
    case "text":
      return said("answer", at, textAt(block, "text"));
    case "thinking":
      return said("thought", at, textAt(block, "thinking"));
    case "tool_use":
      return call(at, textAt(block, "id"), textAt(block, "name"), valueAt(block, "input"));
    default:
      return [];
  }
}

const resultIn = (block: unknown): Entry[] =>
  textAt(block, "type") === "tool_result"
    ? result(textAt(block, "tool_use_id"), wordsIn(valueAt(block, "content")), valueAt(block, "is_error") === true)
    : [];

export function claudeEntries(record: unknown): Entry[] {
  if (["isMeta", "isSidechain", "isCompactSummary"].some((flag) => valueAt(record, flag))) return [];
  const at = timestampOf(record);
  const [words, blocks] = [wordsIn(valueAt(record, "message.content")), listAt(record, "message.content")];
  if (valueAt(record, "isApiErrorMessage")) return said("error", at, words);
  // A message that joined a running turn.
  if (textAt(record, "attachment.type") === "queued_command")
    return prompt(at, wordsIn(valueAt(record, "attachment.prompt")));
  if (textAt(record, "type") === "assistant") return blocks.flatMap((block) => ofBlock(block, at));
  return textAt(record, "type") === "user" ? [...blocks.flatMap(resultIn), ...prompt(at, words)] : [];
}
