import { listAt, parseJson, textAt, valueAt } from "../../base/json";
import { call, type Entry, result, said, timestampOf, wordsIn } from "./entry";

/** It tells the model of its surroundings in messages that have the user's role. */
const OWN_WORDS =
  /^\s*(# AGENTS\.md instructions|<(environment_context|user_instructions|turn_aborted|skill|subagent_notification)\b)/;
/** It records no flag for a failure, but heads a command's output with its exit code. */
const FAILED = /^(?:.*\n){0,3}?(Process exited with code|Exit code:) -?[1-9]/;

function ofMessage(item: unknown, at: number): Entry[] {
  const parts = listAt(item, "content").filter((part) => !OWN_WORDS.test(textAt(part, "text") ?? ""));
  if (textAt(item, "role") === "user") return said("prompt", at, wordsIn(parts));
  return textAt(item, "role") === "assistant" ? said("answer", at, wordsIn(valueAt(item, "content"))) : [];
}

export function codexEntries(record: unknown): Entry[] {
  const [at, item] = [timestampOf(record), valueAt(record, "payload")];
  const [id, tool] = [textAt(item, "call_id"), textAt(item, "name")];
  switch (textAt(item, "type")) {
    case "message":
      return ofMessage(item, at);
    case "reasoning":
      return said("thought", at, wordsIn(valueAt(item, "summary")));
    case "function_call":
      return call(at, id, tool, parseJson(textAt(item, "arguments") ?? "") ?? valueAt(item, "arguments"));
    case "custom_tool_call":
      return call(at, id, tool, valueAt(item, "input"));
    case "web_search_call":
      return call(at, id, "web_search", valueAt(item, "action"));
    case "function_call_output":
    case "custom_tool_call_output": {
      const output = wordsIn(valueAt(item, "output"));
      return result(id, output, FAILED.test(output));
    }
    case "task_complete": {
      const error = textAt(item, "error.message") ?? textAt(item, "error");
      return said("error", at, textAt(parseJson(error ?? ""), "error.message") ?? error);
    }
    default:
      return [];
  }
}
