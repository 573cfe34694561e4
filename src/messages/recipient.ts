import { SYSTEM } from "../base/limits";
import type { Scope } from "../context/context";
import type { MessageRow } from "./message";

export function hasMessageSince({ store, workstream }: Scope, recipient: string, since: number | null): boolean {
  const sql = "SELECT count(*) FROM messages WHERE workstream_id = ? AND recipient = ? AND updated_at >= ?";
  return store.number(sql, workstream.id, recipient, since) > 0;
}

/** Whether the agent's last message is a notice to stop, which is the only one from mu itself that steers. */
export function wasToldToStopSince({ store, workstream }: Scope, recipient: string, since: number): boolean {
  const sql = `SELECT sender = ? AND steers AND created_at > ? FROM messages WHERE workstream_id = ? AND recipient = ?
    ORDER BY id DESC LIMIT 1`;
  return store.number(sql, SYSTEM, since, workstream.id, recipient) === 1;
}

/** For an agent whose pane has gone: no receipt will come for what was pasted into it. */
export function giveUpOnPasted({ store, workstream }: Scope, recipient: string): void {
  const sql =
    "UPDATE messages SET state = 'unconfirmed', reason = NULL WHERE state = 'pasted' AND workstream_id = ? AND recipient = ?";
  store.run(sql, workstream.id, recipient);
}

/** The briefs that wait for an agent which no longer has their tasks. */
export function briefsOfLostTasks({ store, workstream }: Scope, recipient: string): MessageRow[] {
  const sql = `SELECT * FROM messages WHERE state = 'queued' AND workstream_id = ? AND recipient = ?
    AND briefed_task_id NOT IN (SELECT id FROM tasks WHERE status = 'IN_PROGRESS' AND owner_name = recipient)
    AND briefed_task_id IS NOT NULL ORDER BY id`;
  return store.all(sql, workstream.id, recipient);
}
