import { lookUpAgent } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { excerpt } from "../base/text";
import { deadlineAfter } from "../base/time";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { HEADERS } from "../prompts/headers";
import { watchCommits } from "../store/commit-signal";
import { isLocked, tryLock } from "../store/lock";
import { wordsOfMessage } from "./inbox";
import { type MessageRow, questionLock, reloadMessage } from "./message";
import { forward, post } from "./post";
import { checkRate, cleanText, withHeader } from "./send";

/** The questions that have no reply, less those whose agent has been closed since it asked. */
export const openQuestions = ({ store, workstream }: Scope): MessageRow[] =>
  store.all(
    `SELECT * FROM messages m WHERE kind = 'question' AND reply IS NULL AND workstream_id = ? AND state != 'cancelled'
     AND NOT EXISTS (SELECT 1 FROM agents a WHERE a.workstream_id = m.workstream_id AND name = sender AND closed_at >= m.created_at)`,
    workstream.id,
  );

/**
 * Asks the lead, and waits. The reply is a queued message like any other, which is held back while the asker waits here
 * and is taken off the queue once it has been handed over. So if this times out or dies, the reply goes to the pane.
 */
export async function* askLead(
  scope: Scope,
  given: string,
  timeout: number,
  onTurn: () => Promise<void>,
): AsyncGenerator<{ id: number; answer: string }> {
  const { store, caller, signal } = scope;
  const text = cleanText(given);
  const [question, release] = store.write(() => {
    const draft = post(scope, LEAD, "", text, { kind: "question" });
    const row = store.update("messages", draft, {
      text: withHeader(lookUpAgent(scope, LEAD), HEADERS.question(caller, draft.id), text),
    });
    logEvent(scope, "question.asked", `${caller} asks: ${excerpt(text)}`, { id: row.id, agent: caller });
    return [row, tryLock(questionLock(scope, row.id))] as const;
  });
  try {
    await forward(scope, question);
    for await (const _ of watchCommits(store.path, { deadline: deadlineAfter(timeout), signal })) {
      await onTurn();
      const { id, reply } = reloadMessage(scope, question);
      if (reply === null) continue;
      yield { id, answer: reply };
      store.run("UPDATE messages SET state = 'read', reason = NULL WHERE state = 'queued' AND reply_to = ?", id);
      return;
    }
  } finally {
    release?.();
  }
  throw new MusterError(
    "TimeoutError",
    `Question ${question.id} has no reply yet. It will reach you as a message, so do not ask again`,
    [step("go on with what you can, or wait", "mu inbox --wait")],
  );
}

export interface Replying {
  id: number;
  recipient: string;
  changed: boolean;
  /** Whether the asker was still waiting in `mu ask`. */
  wasWaiting: boolean;
}

export async function replyTo(scope: Scope, id: string, given: string): Promise<Replying> {
  const { store, workstream, caller } = scope;
  const text = cleanText(given);
  const { original, reply, wasWaiting } = store.write(() => {
    const original = store.get<MessageRow>(
      "SELECT * FROM messages WHERE id = ? AND workstream_id = ?",
      id,
      workstream.id,
    );
    if (!original || original.sender === caller || original.sender === SYSTEM) {
      throw new MusterError(
        "MessageNotFoundError",
        `No question or message ${id} is waiting for a reply from ${caller}`,
        [step("list them", "mu inbox --all")],
      );
    }
    const wasWaiting = original.reply === null && isLocked(questionLock(scope, original.id));
    if (original.reply === text) return { original, wasWaiting };
    if (caller !== LEAD) checkRate(scope, original.sender);
    store.update("messages", original, { reply: text, state: original.state === "queued" ? "read" : undefined });
    logEvent(scope, "question.answered", `Replied to ${original.sender}: ${excerpt(text)}`, {
      id: original.id,
      agent: original.sender,
    });
    const header = HEADERS.reply(caller, excerpt(wordsOfMessage(original), 80));
    // A second reply is news, which the asker's taking of the first must not swallow.
    return {
      original,
      wasWaiting,
      reply: post(scope, original.sender, header, text, { replyTo: original.reply === null ? original.id : null }),
    };
  });
  if (reply) await forward(scope, reply);
  return { id: original.id, recipient: original.sender, changed: reply !== undefined, wasWaiting };
}
