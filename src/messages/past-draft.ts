import { findLiveAgent, inputLock } from "../agents/agent";
import { observeLiveAgent } from "../agents/observe";
import { MusterError, step } from "../base/errors";
import type { Scope } from "../context/context";
import { withLock } from "../store/lock";
import { findMessage, isPending, reloadMessage } from "./message";
import { pushQueue, type Sending, toSending } from "./send";

/** Takes what the recipient's input box shows now for a hint, and no draft, so that its queue goes on. */
export async function sendPastDraft(scope: Scope, id: number): Promise<Sending> {
  const message = findMessage(scope, id);
  if (!isPending(message))
    throw new MusterError("MessageStateError", `Message ${id} is ${message.state}, and mu never types one twice`, [
      step("see what waits", "mu agent outbox"),
    ]);
  const agent = findLiveAgent(scope, message.recipient);
  await withLock(inputLock(scope, agent.name), async () => {
    const { draft } = (await observeLiveAgent(scope, agent)).reading;
    // Once a message is pasted, what the box shows is that message.
    if (draft && reloadMessage(scope, message).state === "queued")
      scope.store.update("agents", agent, { boxHint: draft });
  });
  await pushQueue(scope, agent, message);
  return toSending(reloadMessage(scope, message));
}
