import type { Session, Transcript } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import { realPath } from "../base/paths";
import { isWithin, readingWithin } from "../base/reading-within";
import type { Environment } from "../base/shell";
import type { Context } from "../context/context";
import type { AgentRow } from "./agent";
import { launchOf, withHome } from "./launch";
import { readCopy } from "./record-copies";

export const sessionOf = ({ sessionId, transcript }: AgentRow): Session => ({ id: sessionId, transcript });

/** The variables by which the agent's CLI finds its own files. */
export function envOf({ env }: Pick<Context, "env">, agent: AgentRow): Environment {
  const launch = launchOf(agent);
  return { ...env, ...(launch && agent.host !== null ? withHome(launch, env.HOME) : launch)?.env };
}

/** Does work that reads the records of the agent's CLI, which a sandboxed agent is not trusted to name. */
export const readingRecordsOf = <Result>(agent: AgentRow, work: () => Result): Result =>
  readingWithin(launchOf(agent)?.records?.folders, work);

/** A sandboxed CLI names its transcript by way of its copy of its folder, which goes when the agent does. */
function lastingPath(agent: AgentRow, transcript: string | null): string | null {
  const folders = launchOf(agent)?.records?.folders;
  if (!folders || transcript === null || agent.host !== null) return transcript;
  return isWithin(folders, transcript) ? realPath(transcript) : null;
}

/** From the files of this machine. */
export const readTranscriptHere = (
  site: Pick<Context, "env">,
  agent: AgentRow,
  session: Session,
): Transcript | undefined =>
  readingRecordsOf(agent, () => adapterNamed(agent.adapter)?.readTranscript(session, envOf(site, agent)));

/** The CLI's own record of a conversation: by default the agent's current one. From a host, as it was last fetched. */
export function transcriptOf(context: Context, agent: AgentRow, session = sessionOf(agent)): Transcript | undefined {
  if (!session.id && !session.transcript) return undefined;
  if (agent.host === null) return readTranscriptHere(context, agent, session);
  return readCopy<Transcript>(context, agent, session, "transcript");
}

/** Every conversation of an agent stays on record, for its tokens and its transcript. */
export function recordSession({ store, now }: Context, agent: AgentRow, session: Session): void {
  const [id, transcript] = [session.id, lastingPath(agent, session.transcript)];
  store.update("agents", agent, { sessionId: id, transcript });
  const sql = `INSERT INTO conversations (agent_id, session_id, transcript, first_heard_at, last_heard_at)
    VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET last_heard_at = excluded.last_heard_at`;
  store.run(sql, agent.id, id ?? "", transcript ?? "", now(), now());
}

/** With the times of the first and last hooks that named it. Release 0.1 stored none, which gives 0 and null. */
export interface RecordedSession extends Session {
  firstHeardAt: number;
  lastHeardAt: number | null;
}

/** A conversation's first report may come before its transcript has a name, so it can have several rows. */
export const sessionsOf = ({ store }: Context, agent: AgentRow): RecordedSession[] =>
  store.all(
    `SELECT nullif(session_id, '') AS id, nullif(max(transcript), '') AS transcript,
        min(coalesce(first_heard_at, 0)) AS first_heard_at, max(last_heard_at) AS last_heard_at
      FROM conversations WHERE agent_id = ? GROUP BY iif(session_id = '', conversations.transcript, session_id)`,
    agent.id,
  );
