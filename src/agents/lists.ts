import type { Context, Scope } from "../context/context";
import type { AgentRow } from "./agent";

/** In every workstream. */
export const liveAgents = ({ store }: Context): AgentRow[] =>
  store.all("SELECT * FROM agents WHERE status != 'terminated'");

/** On this machine. */
export const liveProcesses = ({ store }: Context): AgentRow["process"][] =>
  store.column("SELECT process FROM agents WHERE status != 'terminated' AND host IS NULL");

/** With the closed ones, of which several may have had one name. */
export const agentsEverIn = ({ store, workstream }: Scope): AgentRow[] =>
  store.all("SELECT * FROM agents WHERE workstream_id = ? ORDER BY name, id", workstream.id);

/** The leads that have a pane, and whose crews have tasks in progress. */
export const leadsAtWork = ({ store }: Context): AgentRow[] =>
  store.all(`SELECT * FROM agents a WHERE status != 'terminated' AND name = 'lead' AND pane_id IS NOT NULL
    AND EXISTS (SELECT 1 FROM tasks WHERE workstream_id = a.workstream_id AND status = 'IN_PROGRESS' AND owner_name != 'lead')`);

/**
 * A text that changes whenever an agent on one machine starts, becomes ready, ends a turn or dies, and with the screen of
 * one in trouble.
 */
export function crewFingerprint({ store, workstream }: Scope, host: string | null): string {
  const sql = `SELECT token || iif(hook_state IN ('prompt', 'ready'), '', coalesce(hook_at, '')) || iif(ready_at, '+', '')
      || coalesce(trouble_kind || status || coalesce(idle_screen, ''), '')
    FROM agents WHERE workstream_id = ? AND host IS ? AND status != 'terminated'`;
  return store.column<string>(sql, workstream.id, host).join();
}
