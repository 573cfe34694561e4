import { adapterNamed } from "../adapters/registry";
import { inShort, plainText, readTurns, type Turn } from "../adapters/turns/turns";
import type { AgentRow } from "../agents/agent";
import { envOf, type RecordedSession, readingRecordsOf, sessionsOf } from "../agents/conversation";
import { readCopy } from "../agents/record-copies";
import { scrollbacksOf } from "../agents/scrollback";
import { oncePer } from "../base/list";
import { isoTime } from "../base/text";
import type { Scope } from "../context/context";
import type { MessageRow } from "../messages/message";

/** Reads one agent's turns. Each file is parsed once, however many tasks it holds. */
export interface AgentTurns {
  /** From its CLI's record, in those of its conversations that may reach into this time. */
  recorded(from: number, to: number): Turn[];
  /** What mu itself has kept: the prompts that it typed, the answers that hooks reported, and the scrollback. */
  kept(): Turn[];
}

const byTime = (a: Turn, b: Turn): number => Date.parse(a.at) - Date.parse(b.at);

function turnsOfMessage({ text, updatedAt, answeredAt, answer, error }: MessageRow): Turn[] {
  const turns: Turn[] = [{ kind: "prompt", at: isoTime(updatedAt), text: plainText(text) }];
  const at = isoTime(answeredAt ?? updatedAt);
  if (answer) turns.push({ kind: "answer", at, text: plainText(answer) });
  if (error) turns.push({ kind: "error", at, text: plainText(error) });
  return turns;
}

function readKept(scope: Scope, agent: AgentRow): Turn[] {
  const messages = scope.store.all<MessageRow>(
    `SELECT * FROM messages WHERE workstream_id = ? AND recipient = ? AND created_at BETWEEN ? AND ?
      AND state IN ('pasted', 'delivered', 'sent', 'unconfirmed') ORDER BY id`,
    ...[agent.workstreamId, agent.name, agent.createdAt, agent.closedAt ?? Number.MAX_SAFE_INTEGER],
  );
  const clear = adapterNamed(agent.adapter)?.commands.clear;
  const screens = scrollbacksOf(scope, agent).map(
    ({ text, savedAt }): Turn => ({ kind: "screen", at: isoTime(savedAt), text }),
  );
  return [...messages.filter(({ text }) => text !== clear).flatMap(turnsOfMessage), ...screens].sort(byTime);
}

/** A conversation goes on after its last hook, so the last one heard of before the time counts too. */
function mayReach(sessions: RecordedSession[], from: number, to: number): RecordedSession[] {
  const heardBefore = sessions.flatMap(({ lastHeardAt }) =>
    lastHeardAt !== null && lastHeardAt < from ? lastHeardAt : [],
  );
  const since = heardBefore.length > 0 ? Math.max(...heardBefore) : from;
  return sessions.filter(({ firstHeardAt, lastHeardAt }) => firstHeardAt <= to && (lastHeardAt ?? from) >= since);
}

export function openAgentTurns(scope: Scope, agent: AgentRow, isFull: boolean): AgentTurns {
  const sessions = sessionsOf(scope, agent);
  const env = envOf(scope, agent);
  const copiedTurns = (session: RecordedSession): Turn[] => {
    const turns = readCopy<Turn[]>(scope, agent, session, "turns") ?? [];
    return isFull ? turns : inShort(turns);
  };
  const turnsOf = oncePer((session: RecordedSession) =>
    agent.host === null
      ? (readingRecordsOf(agent, () => readTurns(agent.adapter ?? "", session, env, isFull)) ?? [])
      : copiedTurns(session),
  );
  let kept: Turn[] | undefined;
  return {
    recorded: (from, to) => mayReach(sessions, from, to).flatMap(turnsOf).sort(byTime),
    kept() {
      kept ??= readKept(scope, agent);
      return kept;
    },
  };
}
