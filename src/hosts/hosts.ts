import type { Context, Scope } from "../context/context";

/** A host that a workstream has reached, and so has a folder on. */
export interface HostRow {
  workstreamId: number;
  host: string;
  /** The workstream's own folder there, and the path of tmux. */
  folder: string;
  tmux: string;
  /** Since when its line has been broken, and why. Both are null while it is whole. */
  lostAt: number | null;
  reason: string | null;
}

export const hostsOf = ({ store, workstream }: Scope): HostRow[] =>
  store.all("SELECT * FROM hosts WHERE workstream_id = ? ORDER BY host", workstream.id);

export const lookUpHost = ({ store, workstream }: Scope, host: string): HostRow | undefined =>
  store.get("SELECT * FROM hosts WHERE workstream_id = ? AND host = ?", workstream.id, host);

/** In every workstream, those that have a live agent, or a workspace that is half made, half removed or to be saved. */
export const hostsInUse = ({ store }: Context): HostRow[] =>
  store.all(`SELECT * FROM hosts h WHERE
    EXISTS (SELECT 1 FROM agents WHERE workstream_id = h.workstream_id AND host = h.host AND status != 'terminated')
    OR EXISTS (SELECT 1 FROM workspaces WHERE workstream_id = h.workstream_id AND host = h.host AND (state != 'ready'
      OR agent_name IN (SELECT agent_name FROM stops WHERE workstream_id = h.workstream_id)))`);

export function recordHost(
  { store, workstream }: Scope,
  { host, folder, tmux }: Pick<HostRow, "host" | "folder" | "tmux">,
): void {
  store.run(
    "REPLACE INTO hosts (workstream_id, host, folder, tmux) VALUES (?, ?, ?, ?)",
    workstream.id,
    host,
    folder,
    tmux,
  );
}

export function recordLoss({ store, workstream, now }: Scope, host: string, reason: string): void {
  const sql = "UPDATE hosts SET lost_at = coalesce(lost_at, ?), reason = ? WHERE workstream_id = ? AND host = ?";
  store.run(sql, now(), reason, workstream.id, host);
}

export function forgetHost({ store, workstream }: Scope, host: string): void {
  store.run("DELETE FROM hosts WHERE workstream_id = ? AND host = ?", workstream.id, host);
}
