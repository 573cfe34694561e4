import { inputLock } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import { type List, listOf } from "../base/list";
import { isoTime } from "../base/text";
import { deadlineAfter, pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import { tryLock } from "../store/lock";
import type { MessageRow } from "./message";

export interface InboxItem extends Pick<MessageRow, "id" | "sender" | "kind" | "text"> {
  isUnread: boolean;
  /** For a question: its reply, once it has one. */
  reply: string | null;
  createdAt: string;
}

/** Without the header that it would have in a pane. */
export const wordsOfMessage = ({ sender, kind, text }: MessageRow): string =>
  sender === LEAD && kind === "message" ? text : text.replace(/^(# )?\[.*\]\n+/, "");

const toItem = (row: MessageRow): InboxItem => ({
  ...{ id: row.id, sender: row.sender, kind: row.kind, text: wordsOfMessage(row) },
  isUnread: row.state === "queued",
  reply: row.reply,
  createdAt: isoTime(row.createdAt),
});

export interface InboxOptions {
  all?: boolean;
  wait?: boolean;
  timeout?: number;
}

/**
 * The caller's messages that have reached it neither here nor in a pane. They count as read only once the consumer asks
 * for more, so a reader that is killed loses none.
 */
export async function* readInbox(
  scope: Scope,
  { all, wait, timeout = 600 }: InboxOptions,
): AsyncGenerator<List<InboxItem>> {
  const { store, workstream, caller, signal } = scope;
  const select = (test: string): MessageRow[] =>
    store.all(
      `SELECT * FROM messages WHERE ${test} AND workstream_id = ? AND recipient = ? ORDER BY id`,
      workstream.id,
      caller,
    );
  for await (const _ of watchCommits(store.path, { deadline: deadlineAfter(timeout), signal })) {
    if (wait && select("state = 'queued'").length === 0) continue;
    // With the pane's input held, nobody types what is being read here.
    const release = await pollFor(() => tryLock(inputLock(scope, caller)), 60_000, signal);
    try {
      const rows = select(all ? "state != 'cancelled'" : "state = 'queued'");
      const unread = rows.filter(({ state }) => state === "queued");
      if (wait && unread.length === 0) continue;
      yield listOf(rows.map(toItem));
      const sql =
        "UPDATE messages SET state = 'read', reason = NULL WHERE state = 'queued' AND id IN (SELECT value FROM json_each(?))";
      if (unread.length > 0) store.run(sql, JSON.stringify(unread.map(({ id }) => id)));
      return;
    } finally {
      release?.();
    }
  }
  throw new MusterError("TimeoutError", "No message came", [step("wait on", "mu inbox --wait")]);
}
