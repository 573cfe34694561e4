import { step } from "../../base/errors";
import { afterCommit } from "../../crew/after-commit";
import { readInbox } from "../../messages/inbox";
import { askLead, replyTo } from "../../messages/questions";
import { operation } from "../operation";
import { flag, textFile, timeout } from "../options";

export const inbox = operation("adds", {
  usage: "inbox",
  summary: "Read your unread messages and questions",
  example: "mu inbox --wait",
  forWorkers: ["all", "wait", "timeout"],
  activity: "Waiting for a message",
  options: {
    all: flag("--all", "those that you have read too"),
    wait: flag("--wait", "if there is none, wait for the next"),
    timeout,
  },
  run: (scope, options) => readInbox(scope, options),
});

export const ask = operation("adds", {
  usage: "ask [text...]",
  summary: "Ask the lead a question, and wait for the reply",
  example: 'mu ask "Should expired tokens be deleted, or kept?"',
  forWorkers: ["timeout", "file"],
  callers: {
    only: "workers",
    refusal: "mu ask is for a worker to ask the lead, and you are the lead",
    instead: step("ask an agent", "mu agent ask <name> <text>"),
  },
  activity: "Waiting for the lead",
  ifInterrupted: "The question stands, and its reply will come as a message",
  options: { timeout, file: textFile("text") },
  run: (scope, { text, ...options }) => askLead(scope, text, options.timeout ?? 600, () => afterCommit(scope)),
});

export const reply = operation("adds", {
  usage: "reply <message> [text...]",
  summary: "Answer a question or a message",
  example: 'mu reply 7 "Keep them for 30 days"',
  forWorkers: ["file"],
  options: { file: textFile("text") },
  run: (scope, { message: id, text }) => replyTo(scope, id, text),
});
