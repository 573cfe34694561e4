import { findAgent } from "../../agents/agent";
import { MusterError } from "../../base/errors";
import { listOf } from "../../base/list";
import { excerpt } from "../../base/text";
import { cancelMessage, readOutbox } from "../../messages/message";
import { sendPastDraft } from "../../messages/past-draft";
import { count } from "../options";
import { table } from "../table";
import { verb } from "../verb";
import { describeSending } from "./shared";

export default verb({
  usage: "outbox [name]",
  summary: "List the messages that are queued or unconfirmed",
  example: "mu agent outbox worker-1",
  options: {
    cancel: count("--cancel <id>", "take this message off the list"),
    send: count("--send <id>", "send this message, since what looks like a draft in the input box is only a hint"),
  },
  async run(scope, [name], { cancel, send }) {
    if (send !== undefined && cancel !== undefined)
      throw new MusterError("UsageError", "Give --send or --cancel, but not both");
    if (send !== undefined) return sendPastDraft(scope, send);
    const recipient = name && findAgent(scope, name).name;
    return cancel === undefined ? listOf(readOutbox(scope, recipient)) : cancelMessage(scope, cancel, recipient);
  },
  print(result) {
    if ("outcome" in result) return describeSending(result);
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
