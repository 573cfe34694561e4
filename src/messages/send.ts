import { adapterNamed } from "../adapters/registry";
import { agentDied, findLiveAgent, serverOfAgent } from "../agents/agent";
import { lookAtLive } from "../agents/sight";
import { MusterError, step } from "../base/errors";
import { checkText } from "../base/limits";
import { excerpt, stripControls } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { logEvent } from "../history/act";
import { withLock } from "../store/lock";
import { KEYS, pasteText, pressKey } from "../tmux/input";

interface MessageRow {
  id: number;
  workstreamId: number;
  sender: string;
  recipient: string;
  state: "pasted" | "sent" | "unconfirmed";
  text: string;
  createdAt: number;
  updatedAt: number;
}

export async function sendMessage(
  scope: Scope,
  reference: string,
  given: string,
): Promise<{ id: number; outcome: "sent" }> {
  const text = stripControls(given);
  checkText("The message", text);
  const { store, workstream, caller } = scope;
  const agent = findLiveAgent(scope, reference);
  return withLock(lockPath(scope, `input-${agent.name}`), async () => {
    const { pane, reading } = await lookAtLive(scope, agent);
    if (reading.state === "dialog" || reading.draft) {
      throw new MusterError(
        "AgentBusyError",
        `${agent.name} shows a ${reading.draft ? "draft" : "dialog"}, so nothing was typed`,
        [step("deal with it", `mu agent attach ${agent.name}`)],
      );
    }
    const now = scope.now();
    const message = store.write(() => {
      store.update("agents", agent, { promptedAt: now, idleScreen: null, status: "busy", statusSince: now });
      const row = {
        workstreamId: workstream.id,
        sender: caller,
        recipient: agent.name,
        text,
        createdAt: now,
        updatedAt: now,
      };
      return store.insert<MessageRow>("messages", { ...row, state: "pasted" });
    });
    const server = serverOfAgent(scope, agent);
    const wasTyped =
      (await pasteText(server, pane, adapterNamed(agent.adapter)?.prepare(text) ?? text)) &&
      (await pressKey(server, pane, KEYS.enter));
    store.write(() => {
      store.update("messages", message, { state: wasTyped ? "sent" : "unconfirmed", updatedAt: scope.now() });
      if (wasTyped)
        logEvent(scope, "message.sent", `To ${agent.name}: ${excerpt(text)}`, { agent: agent.name, id: message.id });
    });
    if (!wasTyped) throw agentDied(agent.name);
    return { id: message.id, outcome: "sent" };
  });
}
