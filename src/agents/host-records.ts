import type { Session, Transcript } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import type { TurnError } from "../adapters/trouble";
import type { Turn } from "../adapters/turns/turns";
import { isoTime } from "../base/text";
import type { Scope, Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { isHostError } from "../hosts/failures";
import type { AgentRow } from "./agent";
import { envOf, readingRecordsOf, readTranscriptHere, sessionOf, sessionsOf } from "./conversation";
import { keepCopy } from "./record-copies";

interface Wanted {
  agent: AgentRow;
  sessions: Session[];
  withTurns: boolean;
  /** The caller's clock, by which all times are given. */
  now: number;
}

interface Records {
  transcript?: Transcript;
  turns?: Turn[];
}

export const shiftError = (error: TurnError | undefined, byMs: number): TurnError | undefined =>
  error?.at === undefined ? error : { ...error, at: error.at + byMs };

export function readShifted(site: Site, agent: AgentRow, session: Session, byMs: number): Transcript | undefined {
  const found = readTranscriptHere(site, agent, session);
  const usage = found?.usage?.map((each) => ({ ...each, at: each.at + byMs }));
  return found && { ...found, usage, error: shiftError(found.error, byMs) };
}

export const recordsErrand: Errand<Wanted, Records[]> = errand(
  "records",
  async (site, { agent, sessions, withTurns, now }: Wanted) => {
    const byMs = now - Date.now();
    const { readTurns } = await import("../adapters/turns/turns");
    const turnsOf = (session: Session): Turn[] | undefined =>
      readingRecordsOf(agent, () => readTurns(agent.adapter ?? "", session, envOf(site, agent), true))?.map((turn) => ({
        ...turn,
        at: isoTime(Date.parse(turn.at) + byMs),
      }));
    return sessions.map((session) => ({
      transcript: readShifted(site, agent, session, byMs),
      turns: withTurns ? turnsOf(session) : undefined,
    }));
  },
);

const JUST_ENDED_MS = 60_000;

/** Its current conversation, and any that has just ended, whose last tokens may have been written after its last hook. */
function latestSessions(scope: Scope, agent: AgentRow): Session[] {
  const ended = sessionsOf(scope, agent).filter(
    ({ id, lastHeardAt }) => id !== agent.sessionId && scope.now() - (lastHeardAt ?? 0) < JUST_ENDED_MS,
  );
  return [sessionOf(agent), ...ended];
}

/**
 * For an agent on a host, brings the copy of its records up to date: how its current conversation stands, or all its turns.
 * If the host is out of reach, the older copy has to do.
 */
export async function fetchRecords(
  scope: Scope,
  agent: AgentRow,
  extent: "outcome" | "whole" = "outcome",
): Promise<void> {
  if (agent.host === null || !adapterNamed(agent.adapter)) return;
  const withTurns = extent === "whole";
  const sessions = (withTurns ? sessionsOf(scope, agent) : latestSessions(scope, agent)).filter(
    ({ id, transcript }) => id || transcript,
  );
  if (sessions.length === 0) return;
  const found = await recordsErrand(scope, agent.host, { agent, sessions, withTurns, now: scope.now() }).catch(
    (error) => {
      if (isHostError(error)) return [];
      throw error;
    },
  );
  for (const [index, session] of sessions.entries())
    for (const part of ["transcript", "turns"] as const) keepCopy(scope, agent, session, part, found[index]?.[part]);
}
