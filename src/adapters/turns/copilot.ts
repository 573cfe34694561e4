import { listAt, textAt, valueAt } from "../../base/json";
import { call, type Entry, result, said, timestampOf } from "./entry";

export function copilotEntries(event: unknown): Entry[] {
  // Only a subagent's events name their agent.
  if (textAt(event, "agentId")) return [];
  const [at, data] = [timestampOf(event), valueAt(event, "data")];
  switch (textAt(event, "type")) {
    case "user.message":
      return said("prompt", at, textAt(data, "content"));
    case "assistant.message":
      return [
        ...said("thought", at, textAt(data, "reasoningText")),
        ...said("answer", at, textAt(data, "content")),
        ...listAt(data, "toolRequests").flatMap((request) =>
          call(at, textAt(request, "toolCallId"), textAt(request, "name"), valueAt(request, "arguments")),
        ),
      ];
    case "tool.execution_complete": {
      const output = textAt(data, "result.content") ?? textAt(data, "error.message");
      return result(textAt(data, "toolCallId"), output, valueAt(data, "success") === false);
    }
    case "session.error":
      return said("error", at, textAt(data, "message"));
    default:
      return [];
  }
}
