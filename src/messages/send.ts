import { adapterNamed } from "../adapters/registry";
import { type AgentRow, agentDied, findLiveAgent, inputLock, queuedFor, reloadAgent } from "../agents/agent";
import { watchAgents } from "../agents/watch";
import { MusterError, messageOf, step } from "../base/errors";
import { checkText, LEAD } from "../base/limits";
import { stripControls } from "../base/text";
import { deadlineAfter, pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { isHostError } from "../hosts/failures";
import { HEADERS } from "../prompts/headers";
import { tryLock } from "../store/lock";
import { callCourier } from "./courier";
import { deliverNext, recordReason } from "./deliver";
import { isPending, type MessageRow, newMessageTo, type Reason, reloadMessage } from "./message";

export interface SendOptions {
  now?: boolean;
  fresh?: boolean;
  wait?: boolean;
  /** In seconds. */
  timeout?: number;
}

export interface Sending {
  id: number;
  outcome: "delivered" | "sent" | "queued" | "unconfirmed";
  reason?: Reason;
}

/** How long a sender waits for its turn at the pane before it leaves its message to the courier. */
const TURN_MS = 20_000;

/** Only the lead's words go as typed. After a header, no text can be a `/` or `!` command. */
export const withHeader = (agent: AgentRow | undefined, header: string, text: string): string =>
  `${agent?.adapter === "shell" ? "# " : ""}[${header}]\n${text}`;

const MOST_AN_HOUR = 60;

/** Stops agents that answer each other for ever. What goes to or from the lead is not limited. */
export function checkRate({ store, workstream, caller, now }: Scope, recipient: string): void {
  if (caller === LEAD || recipient === LEAD) return;
  const sql =
    "SELECT count(*) FROM messages WHERE workstream_id = ? AND recipient = ? AND updated_at > ? AND sender = ?";
  if (store.number(sql, workstream.id, recipient, now() - 3_600_000, caller) < MOST_AN_HOUR) return;
  throw new MusterError(
    "RateLimitError",
    `${caller} has sent ${recipient} ${MOST_AN_HOUR} messages within an hour, which is the limit. Stop replying, and go on with your task`,
    [step("if you are stuck", "mu ask <question>")],
  );
}

export function cleanText(given: string): string {
  const text = stripControls(given);
  checkText("The message", text);
  return text;
}

/** Stores a message, which from then on goes out whatever happens to this process. */
export function enqueue(
  scope: Scope,
  agent: AgentRow,
  text: string,
  { now, fresh, briefedTaskId = null }: SendOptions & Partial<Pick<MessageRow, "briefedTaskId">> = {},
): MessageRow {
  const { store } = scope;
  const row = newMessageTo(scope, agent.name);
  const clear = fresh ? adapterNamed(agent.adapter)?.commands.clear : undefined;
  return store.write(() => {
    if (clear) store.insert<MessageRow>("messages", { ...row, text: clear });
    return store.insert<MessageRow>("messages", { ...row, text, briefedTaskId, steers: Number(now ?? false) });
  });
}

/** Types what may go now, up to this message, and leaves the rest to a courier. */
export async function pushQueue(scope: Scope, agent: AgentRow, message: MessageRow): Promise<void> {
  const isWaiting = (): boolean => isPending(reloadMessage(scope, message));
  const release = await pollFor(() => !isWaiting() || tryLock(inputLock(scope, agent.name)), TURN_MS);
  try {
    if (typeof release === "function")
      while (isWaiting() && (await deliverNext(scope, reloadAgent(scope, agent))) === "typed");
  } catch (error) {
    // The message is stored, so a failure here would only make its sender send it twice.
    if (!isHostError(error) && !(error instanceof MusterError && error.name === "TmuxError")) throw error;
    if (isHostError(error)) recordReason(scope, agent, "unreachable");
    scope.warn(`${messageOf(error)}. Message ${message.id} stays queued`);
  } finally {
    if (typeof release === "function") release();
  }
  if (queuedFor(scope, agent.name) > 0) await callCourier(scope, agent);
}

export function toSending(message: MessageRow): Sending {
  const { id, state, reason } = message;
  if (state === "cancelled")
    throw new MusterError("MessageStateError", `Message ${id} was cancelled before it went out`);
  return state === "queued" || state === "pasted"
    ? { id, outcome: "queued", reason: reason ?? "busy" }
    : { id, outcome: state === "read" ? "delivered" : state };
}

async function waitOutQueue(scope: Scope, agent: AgentRow, message: MessageRow, timeout: number): Promise<void> {
  for await (const [observation] of watchAgents(scope, [agent], deadlineAfter(timeout))) {
    if (!isPending(reloadMessage(scope, message))) return;
    if (observation?.agent.status === "terminated") throw agentDied(agent.name);
  }
  throw new MusterError(
    "TimeoutError",
    `Message ${message.id} is still queued (${reloadMessage(scope, message).reason}), and will go out when it can`,
    [
      step("see what holds it up", `mu agent read ${agent.name} -n 30`),
      step("take it back", `mu agent outbox --cancel ${message.id}`),
    ],
  );
}

export async function sendMessage(
  scope: Scope,
  reference: string,
  given: string,
  options: SendOptions = {},
): Promise<Sending> {
  const text = cleanText(given);
  if (options.now && options.fresh)
    throw new MusterError("UsageError", "--now joins the agent's turn and --fresh waits for its end: give one of them");
  const agent = findLiveAgent(scope, reference);
  checkRate(scope, agent.name);
  if (options.fresh && !adapterNamed(agent.adapter))
    scope.warn(`mu does not know how to clear the context of ${agent.cli}, so ${agent.name} keeps it`);
  const message = enqueue(
    scope,
    agent,
    scope.caller === LEAD ? text : withHeader(agent, HEADERS.message(scope.caller), text),
    options,
  );
  await pushQueue(scope, agent, message);
  if (options.wait) await waitOutQueue(scope, agent, message, options.timeout ?? 600);
  return toSending(reloadMessage(scope, message));
}
