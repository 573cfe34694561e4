import { numberAt, textAt, valueAt } from "../../base/json";
import { groupBy } from "../../base/list";
import type { Records } from "../opencode-records";
import { call, type Entry, result, said } from "./entry";

function ofPart(part: unknown, at: number, isUsers: boolean): Entry[] {
  switch (textAt(part, "type")) {
    case "text":
      return valueAt(part, "synthetic") ? [] : said(isUsers ? "prompt" : "answer", at, textAt(part, "text"));
    case "reasoning":
      return said("thought", at, textAt(part, "text"));
    case "tool": {
      const [id, state] = [textAt(part, "callID"), valueAt(part, "state")];
      const output = textAt(state, "output") ?? textAt(state, "error");
      const hasFailed = textAt(state, "status") === "error" || numberAt(state, "metadata.exit") !== 0;
      return [
        ...call(at, id, textAt(part, "tool"), valueAt(state, "input")),
        ...(output === undefined ? [] : result(id, output, hasFailed)),
      ];
    }
    default:
      return [];
  }
}

export function opencodeEntries(records: Records): Entry[] | undefined {
  const messages = records.messages();
  if (messages.length === 0) return undefined;
  const parts = groupBy(records.parts(), ({ message }) => message);
  return messages.flatMap(({ message, at, data: info }) => {
    const isUsers = textAt(info, "role") === "user";
    const own = (parts.get(message) ?? []).flatMap((part) => ofPart(part.data, part.at, isUsers));
    const error = textAt(info, "error.data.message") ?? textAt(info, "error.name");
    return [...own, ...said("error", numberAt(info, "time.completed") || at, error)];
  });
}
