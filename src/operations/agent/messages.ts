import { findAgent } from "../../agents/agent";
import { usageError } from "../../base/errors";
import { listOf } from "../../base/list";
import { localName } from "../../context/context";
import { broadcast, sendTo } from "../../messages/address";
import { drainQueue } from "../../messages/drain";
import { cancelMessage, readOutbox } from "../../messages/message";
import { sendPastDraft } from "../../messages/past-draft";
import { operation } from "../operation";
import { count, flag, text, textFile, timeout } from "../options";

export const agentSend = operation("runs", {
  usage: "send <name> [text...]",
  summary: "Give an agent a prompt, now or as soon as it can take one",
  example: 'mu agent send worker-1 "Run the tests"',
  forWorkers: ["now", "wait", "timeout", "file"],
  activity: "Sending",
  ifInterrupted: "The message may be stored, so look with mu agent outbox before you send it again",
  options: {
    now: flag("--now", "steer it even if it is busy"),
    fresh: flag("--fresh", "clear its context first"),
    wait: flag("--wait", "if the message is queued, wait until it has gone out"),
    timeout,
    file: textFile("text"),
  },
  run: (scope, { name, text, ...options }) => sendTo(scope, name, text, options),
});

export const agentBroadcast = operation("runs", {
  usage: "broadcast [text...]",
  summary: "Send one message to every running agent",
  example: 'mu agent broadcast "The schema has changed: refresh your workspace"',
  options: { role: text("--role <role>", "only to the agents of this role"), file: textFile("text") },
  run: (scope, { text, ...options }) => broadcast(scope, text, options),
});

export const agentOutbox = operation("destroys", {
  usage: "outbox [name]",
  summary: "List the messages that are queued or unconfirmed",
  example: "mu agent outbox worker-1",
  options: {
    cancel: count("--cancel <id>", "take this message off the list"),
    send: count("--send <id>", "send this message, since what looks like a draft in the input box is only a hint"),
  },
  async run(scope, { name, cancel, send }) {
    if (send !== undefined && cancel !== undefined) throw usageError("Give --send or --cancel, but not both");
    if (send !== undefined) return sendPastDraft(scope, send);
    const recipient = name && findAgent(scope, name).name;
    return cancel === undefined ? listOf(readOutbox(scope, recipient)) : cancelMessage(scope, cancel, recipient);
  },
});

export const agentDrain = operation("runs", {
  usage: "drain <name>",
  summary: "Deliver an agent's queue. mu runs this by itself",
  example: "mu agent drain worker-1",
  callers: "mu",
  // No reconcile, since that starts a drain for each queue and would start this one again.
  reconciles: true,
  run: async (scope, { name }) => ({ count: await drainQueue(scope, localName(scope, name)) }),
});
