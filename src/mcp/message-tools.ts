import { z } from "zod";
import { afterCommit } from "../crew/after-commit";
import { sendTo } from "../messages/address";
import { readInbox } from "../messages/inbox";
import { askLead, replyTo } from "../messages/questions";
import { receive } from "../operations/operate";
import { agentName, changed, open, sending, timeout } from "./shapes";
import { type Tool, tool } from "./tool";

export const MESSAGE_TOOLS: Record<string, Tool> = {
  send_message: tool({
    description: "Give an agent, or the lead, a message. A queued one goes out by itself, so never send it again.",
    effect: "runs",
    input: { to: agentName, text: z.string(), now: z.boolean().optional().describe("Steer it even if it is busy") },
    output: sending,
    run: (scope, { to, text, now }) => sendTo(scope, to, text, { now }),
  }),

  inbox: tool({
    description: "Read your unread messages, questions and plans, which marks them as read.",
    effect: "adds",
    input: {
      wait: z.boolean().optional().describe("If there is none, wait for the next"),
      all: z.boolean().optional().describe("Those that you have read too"),
      timeout,
    },
    output: {
      items: z.array(open({ id: z.number(), sender: z.string(), kind: z.string(), text: z.string() })),
      count: z.number(),
    },
    run: (scope, options) => receive(readInbox(scope, options)),
  }),

  ask_lead: tool({
    description: "As a worker, ask the lead and wait for the answer. After a timeout it comes as a message instead.",
    effect: "adds",
    input: { text: z.string(), timeout },
    output: { answer: z.string() },
    run: (scope, input) => receive(askLead(scope, input.text, input.timeout, () => afterCommit(scope))),
  }),

  reply: tool({
    description: "Answer a question or a message from your inbox.",
    effect: "adds",
    input: { id: z.int().describe("Its id in the inbox"), text: z.string() },
    output: { recipient: z.string(), changed },
    run: (scope, { id, text }) => replyTo(scope, String(id), text),
  }),
};
