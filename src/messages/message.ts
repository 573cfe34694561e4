import { isSandboxed, lookUpAgent } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { isoTime } from "../base/text";
import { type Context, lockPath, type Scope } from "../context/context";
import { logEvent } from "../journal/act";

export type Reason = "starting" | "busy" | "dialog" | "draft" | "paused" | "unreachable";

export interface MessageRow {
  id: number;
  workstreamId: number;
  sender: string;
  /** A run sends as the lead, and is shown as itself. */
  isFromRun: number;
  recipient: string;
  /** `pasted` is recorded before the paste, so it means "may have been typed". No message goes back to `queued`. */
  state: "queued" | "pasted" | "delivered" | "sent" | "unconfirmed" | "read" | "cancelled";
  /** A notice is one of mu's own making, such as a verdict or a reply. */
  kind: "message" | "question" | "notice";
  /** The reply that it got, or the message that it is the reply to. */
  reply: string | null;
  replyTo: number | null;
  /** The task that it hands over, if it is a brief. */
  briefedTaskId: number | null;
  /** Why it is waiting. */
  reason: Reason | null;
  /** Whether it may go to a busy agent. */
  steers: number;
  /** When the turn that it started ended, and how. */
  answeredAt: number | null;
  answer: string | null;
  error: string | null;
  text: string;
  createdAt: number;
  updatedAt: number;
}

export interface Message extends Pick<MessageRow, "id" | "sender" | "recipient" | "state" | "reason" | "text"> {
  createdAt: string;
}

/** An agent outside the sandbox could do for a confined one what that cannot, and a shell would simply run the text. */
function checkMayWriteTo(scope: Scope, name: string): void {
  if (!scope.isRelayed || scope.caller === SYSTEM) return;
  const [sender, recipient] = [lookUpAgent(scope, scope.caller), lookUpAgent(scope, name)];
  if (!recipient || isSandboxed(recipient)) return;
  const isConfined = !sender || isSandboxed(sender);
  if (recipient.adapter !== "shell" && (name === LEAD || !isConfined)) return;
  const why = isConfined ? "runs outside the sandbox" : "is a shell, which would run what a remote agent says";
  throw new MusterError("NotAllowedError", `${name} ${why}, so ${scope.caller} cannot send it text`, [
    step("leave a note on its task", "mu task note <task> <text>"),
  ]);
}

/** The fields that every message from the caller starts with. */
export function newMessageTo(scope: Scope, recipient: string): Partial<MessageRow> {
  checkMayWriteTo(scope, recipient);
  const { workstream, caller, isRun = false, now } = scope;
  const at = now();
  return {
    workstreamId: workstream.id,
    sender: caller,
    isFromRun: Number(isRun),
    recipient,
    state: "queued",
    createdAt: at,
    updatedAt: at,
  };
}

export const isPending = ({ state }: MessageRow): boolean => state === "queued" || state === "pasted";

const toMessage = ({ id, sender, recipient, state, reason, text, createdAt }: MessageRow): Message => ({
  ...{ id, sender, recipient, state, reason, text },
  createdAt: isoTime(createdAt),
});

export const reloadMessage = ({ store }: Context, message: MessageRow): MessageRow =>
  store.get("SELECT * FROM messages WHERE id = ?", message.id) ?? { ...message, state: "cancelled" };

export const lastTypedTo = ({ store, workstream }: Scope, recipient: string): MessageRow | undefined =>
  store.get(
    `SELECT * FROM messages WHERE workstream_id = ? AND recipient = ? AND state NOT IN ('queued', 'read', 'cancelled')
     ORDER BY updated_at DESC, id DESC LIMIT 1`,
    ...[workstream.id, recipient],
  );

/** Moves a message on, unless someone else has already, and logs it as its sender's doing. */
export function finishMessage(
  scope: Scope,
  message: MessageRow,
  state: "delivered" | "sent" | "unconfirmed",
  summary: string,
): void {
  scope.store.write(() => {
    if (reloadMessage(scope, message).state !== message.state) return;
    scope.store.update("messages", message, { state, reason: null, updatedAt: scope.now() });
    const sender = { ...scope, caller: message.sender, isRun: message.isFromRun === 1 };
    logEvent(sender, `message.${state}`, `To ${message.recipient}: ${summary}`, {
      id: message.id,
      agent: message.recipient,
    });
  });
}

/** What has not been confirmed as arrived: queued, being typed, or unconfirmed. */
export function readOutbox({ store, workstream }: Scope, recipient?: string): Message[] {
  const sql = `SELECT * FROM messages WHERE state IN ('queued', 'pasted', 'unconfirmed') AND workstream_id = ?
    AND recipient = coalesce(?, recipient) AND (recipient != 'lead' OR reason IS NOT NULL OR state != 'queued') ORDER BY id`;
  return store.all<MessageRow>(sql, workstream.id, recipient ?? null).map(toMessage);
}

export function findMessage({ store, workstream }: Scope, id: number, recipient?: string): MessageRow {
  const sql = "SELECT * FROM messages WHERE id = ? AND workstream_id = ? AND recipient = coalesce(?, recipient)";
  const message = store.get<MessageRow>(sql, id, workstream.id, recipient ?? null);
  if (message) return message;
  throw new MusterError("MessageNotFoundError", `No message ${id}${recipient ? ` to ${recipient}` : ""}`, [
    step("see what waits", "mu agent outbox"),
  ]);
}

/** Takes a message out of the queue, or an unconfirmed one off the list. */
export function cancelMessage(scope: Scope, id: number, recipient?: string): { message: Message; changed: boolean } {
  const { store } = scope;
  return store.write(() => {
    const message = findMessage(scope, id, recipient);
    const next = [step("see what waits", "mu agent outbox")];
    if (message.state === "cancelled") return { message: toMessage(message), changed: false };
    if (message.state !== "queued" && message.state !== "unconfirmed") {
      throw new MusterError(
        "MessageStateError",
        `Message ${id} is ${message.state}, so it is too late to cancel it`,
        next,
      );
    }
    logEvent(scope, "message.cancelled", `Cancelled message ${id} to ${message.recipient}`, {
      id,
      agent: message.recipient,
    });
    return {
      message: toMessage(store.update("messages", message, { state: "cancelled", reason: null })),
      changed: true,
    };
  });
}

/** Held by the asker for as long as it waits for the reply. */
export const questionLock = (scope: Scope, id: number): string => lockPath(scope, `question-${id}`);
