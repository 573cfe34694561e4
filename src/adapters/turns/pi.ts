import { listAt, textAt, valueAt } from "../../base/json";
import { call, type Entry, result, said, timestampOf, wordsIn } from "./entry";

function ofBlock(block: unknown, at: number): Entry[] {
  if (textAt(block, "type") === "toolCall")
    return call(at, textAt(block, "id"), textAt(block, "name"), valueAt(block, "arguments"));
  return [...said("thought", at, textAt(block, "thinking")), ...said("answer", at, textAt(block, "text"))];
}

export function piEntries(record: unknown): Entry[] {
  const [at, message] = [timestampOf(record), valueAt(record, "message")];
  const words = wordsIn(valueAt(message, "content"));
  switch (textAt(message, "role")) {
    case "user":
      return said("prompt", at, words);
    case "assistant":
      return [
        ...listAt(message, "content").flatMap((block) => ofBlock(block, at)),
        ...said("error", at, textAt(message, "errorMessage")),
      ];
    case "toolResult":
      return result(textAt(message, "toolCallId"), words, valueAt(message, "isError") === true);
    default:
      return [];
  }
}
