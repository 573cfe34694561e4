import type { Session, Transcript } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import type { Context } from "../context/context";
import type { AgentRow } from "./agent";
import { launchOf } from "./launch";

export const sessionOf = ({ sessionId, transcript }: AgentRow): Session => ({ id: sessionId, transcript });

/** The CLI's own record of a conversation: by default the agent's current one. */
export function transcriptOf({ env }: Context, agent: AgentRow, session = sessionOf(agent)): Transcript | undefined {
  if (!session.id && !session.transcript) return undefined;
  return adapterNamed(agent.adapter)?.readTranscript(session, { ...env, ...launchOf(agent)?.env });
}

/** Every conversation of an agent stays on record, for its tokens. */
export function recordSession({ store }: Context, agent: AgentRow, { id, transcript }: Session): void {
  store.update("agents", agent, { sessionId: id, transcript });
  const sql = "INSERT OR IGNORE INTO conversations (agent_id, session_id, transcript) VALUES (?, ?, ?)";
  store.run(sql, agent.id, id ?? "", transcript ?? "");
}
