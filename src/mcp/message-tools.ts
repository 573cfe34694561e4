import { z } from "zod";
import { agentSend } from "../operations/agent/messages";
import { perform } from "../operations/perform";
import { ask, inbox, reply } from "../operations/team/inbox";
import { agentName, changed, open, sending, timeout } from "./shapes";
import { adaptedTool, type Tool, tool } from "./tool";

export const MESSAGE_TOOLS: Record<string, Tool> = {
  send_message: adaptedTool(agentSend, {
    description: "Give an agent, or the lead, a message. A queued one goes out by itself, so never send it again.",
    input: { to: z.string().describe(agentName), text: "", now: "Steer it even if it is busy" },
    output: sending,
    run: (call, { to, ...input }) => perform(agentSend, call, { name: to, ...input }),
  }),

  inbox: tool(inbox, {
    description: "Read your unread messages, questions and plans, which marks them as read.",
    input: { wait: "If there is none, wait for the next", all: "Those that you have read too", timeout },
    output: {
      items: z.array(open({ id: z.number(), sender: z.string(), kind: z.string(), text: z.string() })),
      count: z.number(),
    },
  }),

  ask_lead: tool(ask, {
    description: "As a worker, ask the lead and wait for the answer. After a timeout it comes as a message instead.",
    input: { text: "", timeout },
    output: { answer: z.string() },
  }),

  reply: adaptedTool(reply, {
    description: "Answer a question or a message from your inbox.",
    input: { id: z.int().describe("Its id in the inbox"), text: "" },
    output: { recipient: z.string(), changed },
    run: (call, { id, text }) => perform(reply, call, { message: String(id), text }),
  }),
};
