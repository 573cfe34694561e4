import { numberAt, parseJson, textAt, textOfBlocks, valueAt } from "../base/json";
import { mayRead } from "../base/reading-within";
import { type Connection, connect } from "../store/sqlite";
import type { Session, Transcript, Usage } from "./adapter";
import { type TroubleKind, turnError } from "./trouble";

const ERROR_KINDS: Record<string, TroubleKind> = { ContextOverflowError: "context", ProviderAuthError: "auth" };

export function outcomeOf(parts: unknown[], error: unknown, at?: number): Pick<Transcript, "answer" | "error"> {
  const name = textAt(error, "name");
  if (!name || name === "MessageAbortedError") return { answer: textOfBlocks(parts) || undefined };
  return {
    error: turnError(textAt(error, "data.message") ?? name, {
      kind: ERROR_KINDS[name],
      status: numberAt(error, "data.statusCode"),
      body: textAt(error, "data.responseBody"),
      headers: valueAt(error, "data.responseHeaders"),
      at,
    }),
  };
}

/** Subagents have sessions of their own, whose calls count too. */
function usageOf(database: Connection, id: string): Usage[] {
  return database
    .prepare<[string], { at: number; data: string }>(
      `WITH RECURSIVE family (id) AS (SELECT ? UNION SELECT session.id FROM session JOIN family ON parent_id = family.id)
       SELECT time_created AS at, data FROM part
       WHERE session_id IN family AND data ->> 'type' = 'step-finish' ORDER BY time_created, id`,
    )
    .all(id)
    .map(({ at, data }) => {
      const tokens = valueAt(parseJson(data), "tokens");
      return {
        at,
        input: numberAt(tokens, "input"),
        output: numberAt(tokens, "output") + numberAt(tokens, "reasoning"),
        cached: numberAt(tokens, "cache.read") + numberAt(tokens, "cache.write"),
      };
    });
}

export function readSession(database: Connection, id: string): Transcript | undefined {
  if (!database.prepare("SELECT 1 FROM session WHERE id = ?").get(id)) return undefined;
  const last = database
    .prepare<[string], { id: string; data: string }>(
      "SELECT id, data FROM message WHERE session_id = ? ORDER BY time_created DESC, id DESC LIMIT 1",
    )
    .get(id);
  const message = parseJson(last?.data ?? "");
  const usage = usageOf(database, id);
  if (!last || textAt(message, "role") !== "assistant") return { usage };
  const parts = database
    .prepare<[string], string>("SELECT data FROM part WHERE message_id = ? ORDER BY id")
    .pluck()
    .all(last.id);
  const at = numberAt(message, "time.completed") || numberAt(message, "time.created");
  return { ...outcomeOf(parts.map(parseJson), valueAt(message, "error"), at), usage };
}

// A process that was killed leaves its last message unfinished for good.
const LONGEST_TURN_START_MS = 30_000;

/** Between taking a prompt and drawing its progress bar, OpenCode shows an idle screen, for seconds under load. */
export function isStartingTurn(database: Connection, id: string): boolean {
  const [last, before] = database
    .prepare<[string], string>(
      "SELECT data FROM message WHERE session_id = ? ORDER BY time_created DESC, id DESC LIMIT 2",
    )
    .pluck()
    .all(id)
    .map(parseJson);
  const began = last
    ? numberAt(last, "time.created")
    : database.prepare<[string], number>("SELECT time_created FROM session WHERE id = ?").pluck().get(id);
  if (Date.now() - (began ?? 0) > LONGEST_TURN_START_MS) return false;
  if (textAt(last, "role") === "assistant") return !valueAt(last, "time.completed") && !valueAt(last, "error");
  // A prompt that was queued behind an interrupted turn is never answered.
  return numberAt(before, "time.completed") <= (began ?? 0);
}

export function readStore<T>(
  { id, transcript }: Session,
  read: (database: Connection, id: string) => T,
): T | undefined {
  if (!id || !transcript || !mayRead(transcript)) return undefined;
  let database: Connection | undefined;
  try {
    database = connect(transcript, { readonly: true, fileMustExist: true });
    return read(database, id);
  } catch {
    // The file is gone, or another release has changed its tables.
    return undefined;
  } finally {
    database?.close();
  }
}
