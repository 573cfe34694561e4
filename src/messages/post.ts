import { type AgentRow, lookUpAgent } from "../agents/agent";
import { LEAD } from "../base/limits";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { HEADERS } from "../prompts/headers";
import { type MessageRow, newMessageTo } from "./message";
import { pushQueue, withHeader } from "./send";

export function runningAgent(scope: Scope, name: string): AgentRow | undefined {
  const agent = lookUpAgent(scope, name);
  return agent?.status === "terminated" ? undefined : agent;
}

/** Stores a message under a header, for someone who may have no pane now. It waits in their inbox until it is read or typed. */
export function post(
  scope: Scope,
  recipient: string,
  header: string,
  text: string,
  fields: Partial<MessageRow> = {},
): MessageRow {
  return scope.store.insert<MessageRow>("messages", {
    ...newMessageTo(scope, recipient),
    kind: "notice",
    text: withHeader(lookUpAgent(scope, recipient), header, text),
    ...fields,
  });
}

/** Starts a stored message on its way to its recipient's pane, if there is one. */
export async function forward(scope: Scope, message: MessageRow): Promise<void> {
  const agent = runningAgent(scope, message.recipient);
  if (agent) await pushQueue(scope, agent, message);
}

/** For a lead that has no pane. */
export function leaveForLead(scope: Scope, text: string): MessageRow {
  return scope.store.write(() => {
    const message = post(scope, LEAD, HEADERS.message(scope.caller), text, {
      kind: "message",
      ...(scope.caller === LEAD && { text }),
    });
    logEvent(scope, "message.delivered", `To ${LEAD}: ${excerpt(text)}`, { id: message.id, agent: LEAD });
    return message;
  });
}
