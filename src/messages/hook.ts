import type { HookEvent, Report } from "../adapters/adapter";
import { toDialog } from "../adapters/dialog";
import { adapterNamed } from "../adapters/registry";
import type { TurnError } from "../adapters/trouble";
import { type AgentRow, dialogOf, lookUpAgent, reloadAgent } from "../agents/agent";
import { recordSession } from "../agents/conversation";
import { isSameDialog, recordDialog } from "../agents/dialogs";
import { NO_TROUBLE, recordAnswer, recordTrouble } from "../agents/trouble";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { readCliReport } from "./cli-report";
import { callCouriers } from "./courier";
import { finishMessage, lastTypedTo } from "./message";
import { isReceiptFor } from "./recognise";

const STATUS_AFTER = { ready: "needs_input", idle: "needs_input", prompt: "busy", dialog: "needs_permission" } as const;

/**
 * True if a receipt that has no text could belong to an earlier message.
 * Before a program's first hook mu does not know that it has hooks, so it may have typed several messages into it.
 */
const mayBeForEarlier = ({ store }: Scope, { workstreamId, name, hookState, adapter, createdAt }: AgentRow): boolean =>
  hookState === null &&
  !adapterNamed(adapter) &&
  store.number(
    "SELECT count(*) FROM messages WHERE workstream_id = ? AND recipient = ? AND state = 'sent' AND updated_at >= ?",
    ...[workstreamId, name, createdAt],
  ) > 0;

function noteOnMessage(scope: Scope, agent: AgentRow, { event, text, lastPrompt, error }: Report): void {
  const message = lastTypedTo(scope, agent.name);
  if (!message || (text === undefined && mayBeForEarlier(scope, agent))) return;
  // A receipt that comes late still turns doubt into certainty.
  const awaitsReceipt = message.state === "pasted" || (text !== undefined && message.state === "unconfirmed");
  if (event === "prompt" && awaitsReceipt && isReceiptFor(message.text, text))
    finishMessage(scope, message, "delivered", excerpt(message.text));
  if (event === "idle" && message.state === "delivered" && message.answeredAt === null) {
    scope.store.update("messages", message, {
      answeredAt: scope.now(),
      answer: isReceiptFor(message.text, lastPrompt) ? (text ?? null) : null,
      error: error?.message ?? null,
    });
  }
}

/**
 * True if the CLI is holding a message that was typed during the turn that has just ended. It is about to take that,
 * so the agent is not idle, though the hook for the new prompt may be slow to come.
 */
const holdsNextPrompt = ({ adapter, promptedAt, hookAt }: AgentRow): boolean =>
  adapterNamed(adapter)?.holdsSteering === true && (promptedAt ?? 0) > (hookAt ?? Infinity);

function noteTrouble(scope: Scope, agent: AgentRow, { event, text, error }: Report): void {
  // A known CLI reports an interrupted turn too, with no answer. Any other program may report one end of turn twice.
  const isAnswered = Boolean(text) || (!adapterNamed(agent.adapter) && agent.troubleKind === null);
  if (error) recordTrouble(scope, agent, error);
  else if (event === "prompt") scope.store.update("agents", agent, NO_TROUBLE);
  else if (event === "idle" && isAnswered) recordAnswer(scope, agent);
}

function noteOnAgent(scope: Scope, agent: AgentRow, { event: reported, text, session }: Report): void {
  const { store } = scope;
  const now = scope.now();
  if (session) recordSession(scope, agent, session);
  if (!reported) return;
  const event = reported === "idle" && holdsNextPrompt(agent) ? "prompt" : reported;
  // A known CLI may report before it can take keys, so its screen has the last word on when it is ready.
  const isStarting = agent.readyAt === null && agent.adapter !== null && agent.adapter !== "shell";
  const status = isStarting ? agent.status : STATUS_AFTER[event];
  store.update("agents", agent, {
    ...{ hookState: event, hookAt: now, idleScreen: null, status },
    statusSince: status === agent.status ? undefined : now,
    readyAt: isStarting ? undefined : (agent.readyAt ?? now),
    // A person may have typed this prompt.
    promptedAt: event === "prompt" && agent.status !== "busy" ? now : undefined,
  });
  if (status !== "needs_permission" || event !== "dialog") return;
  // A CLI's own hook reports permissions alone, and any other program may be asking anything.
  const dialog = toDialog(adapterNamed(agent.adapter) ? "permission" : "other", text ?? "");
  if (agent.status !== status || (text && !isSameDialog(dialog, dialogOf(agent))))
    recordDialog(scope, reloadAgent(scope, agent), dialog);
}

/** Records what the calling agent says of itself. With `cli`, the text is its CLI's own JSON. */
export async function recordHook(
  scope: Scope,
  event: HookEvent | "cli",
  text: string | undefined,
  error?: TurnError,
): Promise<boolean> {
  const agent = lookUpAgent(scope, scope.caller);
  if (!agent) return false;
  const report =
    event === "cli" ? await readCliReport(scope, agent, text) : { event, text: error ? undefined : text, error };
  const isRecorded = scope.store.write(() => {
    const current = reloadAgent(scope, agent);
    // A process left over from an earlier launch does not speak for this one.
    if (!report || current.status === "terminated" || (scope.env.MU_AGENT_TOKEN ?? current.token) !== current.token)
      return false;
    noteOnMessage(scope, current, report);
    noteTrouble(scope, current, report);
    noteOnAgent(scope, current, report);
    return true;
  });
  await callCouriers(scope);
  return isRecorded;
}
