import { numberAt, textAt, textOfBlocks, valueAt } from "../base/json";
import type { Transcript, Usage } from "./adapter";
import type { Records, Row } from "./opencode-records";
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

function usageOf({ at, data }: Row): Usage {
  const tokens = (kind: string): number => numberAt(data, `tokens.${kind}`);
  return {
    at,
    input: tokens("input"),
    output: tokens("output") + tokens("reasoning"),
    cached: tokens("cache.read") + tokens("cache.write"),
  };
}

export function readSession(records: Records): Transcript | undefined {
  if (records.beganAt() === undefined) return undefined;
  const [last] = records.messages(1);
  const usage = records.stepEnds().map(usageOf);
  if (!last || textAt(last.data, "role") !== "assistant") return { usage };
  const parts = records.parts(last.message).map(({ data }) => data);
  const at = numberAt(last.data, "time.completed") || numberAt(last.data, "time.created");
  return { ...outcomeOf(parts, valueAt(last.data, "error"), at), usage };
}

// A process that was killed leaves its last message unfinished for good.
const LONGEST_TURN_START_MS = 30_000;

/** Between taking a prompt and drawing its progress bar, OpenCode shows an idle screen, for seconds under load. */
export function isStartingTurn(records: Records): boolean {
  const [last, before] = records
    .messages(2)
    .map(({ data }) => data)
    .reverse();
  const began = last ? numberAt(last, "time.created") : records.beganAt();
  if (Date.now() - (began ?? 0) > LONGEST_TURN_START_MS) return false;
  if (textAt(last, "role") === "assistant") return !valueAt(last, "time.completed") && !valueAt(last, "error");
  // A prompt that was queued behind an interrupted turn is never answered.
  return numberAt(before, "time.completed") <= (began ?? 0);
}
