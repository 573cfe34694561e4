import { findAgent } from "../../agents/agent";
import { listOf } from "../../base/list";
import { excerpt } from "../../base/text";
import { cancelMessage, readOutbox } from "../../messages/message";
import { count } from "../options";
import { table } from "../table";
import { verb } from "../verb";

export default verb({
  usage: "outbox [name]",
  summary: "List the messages that are queued or unconfirmed",
  example: "mu agent outbox worker-1",
  options: { cancel: count("--cancel <id>", "take this message off the list") },
  run(scope, [name], { cancel }) {
    const recipient = name && findAgent(scope, name).name;
    return cancel === undefined ? listOf(readOutbox(scope, recipient)) : cancelMessage(scope, cancel, recipient);
  },
  print(result) {
    if ("message" in result) return `Message ${result.message.id} is ${result.changed ? "" : "already "}cancelled`;
    return (
      table(result.items, {
        ID: ({ id }) => id,
        FROM: ({ sender }) => sender,
        TO: ({ recipient }) => recipient,
        STATE: ({ state, reason }) => (reason ? `${state} (${reason})` : state),
        TEXT: ({ text }) => excerpt(text),
      }) || "Nothing is waiting"
    );
  },
});
