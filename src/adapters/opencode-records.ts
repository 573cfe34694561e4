// OpenCode keeps its conversations in SQLite. On a host mu has nothing to read that with, so there the plugin keeps a log.

import { numberAt, parseJson, readJsonLines, textAt, valueAt } from "../base/json";
import { mayRead } from "../base/reading-within";
import { type Connection, connect } from "../store/sqlite";
import type { Session } from "./adapter";

/** A message or one of its parts. `message` is the message's id. */
export interface Row {
  message: string;
  at: number;
  data: unknown;
}

/** One session. Each list is in the order of time. */
export interface Records {
  /** Undefined if there is no such session. */
  beganAt(): number | undefined;
  /** All, or the last so many. */
  messages(count?: number): Row[];
  /** All, or those of one message. */
  parts(message?: string): Row[];
  /** The parts that end a call to the model. Subagents have sessions of their own, whose calls count too. */
  stepEnds(): Row[];
}

function inDatabase(database: Connection, id: string): Records {
  const rows = (sql: string, values: object = {}): Row[] =>
    database
      .prepare<[object], Row & { data: string }>(sql)
      .all({ id, ...values })
      .map((row) => ({ ...row, data: parseJson(row.data) }));
  const parts = "SELECT message_id AS message, time_created AS at, data FROM part";
  return {
    beganAt: () => database.prepare<[string], number>("SELECT time_created FROM session WHERE id = ?").pluck().get(id),
    messages: (count = -1) =>
      rows(
        `SELECT id AS message, time_created AS at, data FROM message
         WHERE session_id = :id ORDER BY time_created DESC, id DESC LIMIT :count`,
        { count },
      ).reverse(),
    parts: (message) =>
      message === undefined
        ? rows(`${parts} WHERE session_id = :id ORDER BY time_created, id`)
        : rows(`${parts} WHERE message_id = :message ORDER BY id`, { message }),
    stepEnds: () =>
      rows(
        `WITH RECURSIVE family (id) AS (SELECT :id UNION SELECT session.id FROM session JOIN family ON parent_id = family.id)
         ${parts} WHERE session_id IN family AND data ->> 'type' = 'step-finish' ORDER BY time_created, id`,
      ),
  };
}

/** The endings of a log's two files. The parts are by far the larger, and a look at an agent does not need them. */
export const LOG_FILES = { messages: ".messages.jsonl", parts: ".parts.jsonl" };

/** A line is written for each change. The first gives the time, and the last the content. */
function readLog(path: string): Row[] {
  const rows = new Map<string, Row>();
  for (const line of readJsonLines(path) ?? []) {
    const id = textAt(line, "data.id") ?? "";
    const at = rows.get(id)?.at ?? numberAt(line, "at");
    rows.set(id, { message: textAt(line, "data.messageID") ?? id, at, data: valueAt(line, "data") });
  }
  return [...rows.values()];
}

function inLog(path: string, id: string): Records {
  const [session, ...messages] = readLog(path);
  let parts: Row[] | undefined;
  const allParts = (): Row[] => (parts ??= readLog(path.slice(0, -LOG_FILES.messages.length) + LOG_FILES.parts));
  return {
    beganAt: () => session?.at,
    messages: (count = Infinity) => messages.slice(-count),
    parts: (message) =>
      allParts().filter((part) => textAt(part.data, "sessionID") === id && (message ?? part.message) === part.message),
    stepEnds: () => allParts().filter(({ data }) => textAt(data, "type") === "step-finish"),
  };
}

export function readRecords<Result>(
  { id, transcript }: Session,
  read: (records: Records) => Result,
): Result | undefined {
  if (!id || !transcript || !mayRead(transcript)) return undefined;
  if (transcript.endsWith(LOG_FILES.messages)) return read(inLog(transcript, id));
  let database: Connection | undefined;
  try {
    database = connect(transcript, { readonly: true, fileMustExist: true });
    return read(inDatabase(database, id));
  } catch {
    // The file is gone, or another release has changed its tables.
    return undefined;
  } finally {
    database?.close();
  }
}
