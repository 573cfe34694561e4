import { textAt } from "../base/json";

// What kind of refusal an error is, for any provider. Only an error that a CLI reports as one comes here, never an answer.

export const TROUBLE_KINDS = ["limit", "auth", "context", "api"] as const;
/** No credit left is `auth`, since only a person can mend it. `api` is any error that may pass by itself. */
export type TroubleKind = (typeof TROUBLE_KINDS)[number];

/** The error that ended a turn. Times are in milliseconds since the epoch. */
export interface TurnError {
  kind: TroubleKind;
  message: string;
  resetsAt?: number;
  /** When it happened, for one that is read from a transcript. */
  at?: number;
}

/** Whether it stops every agent that has the same log-in, and not just one conversation. */
export const isOfAccount = (kind: TroubleKind | null | undefined): kind is "limit" | "auth" =>
  kind === "limit" || kind === "auth";

// The first that matches counts. A provider may send no credit as a 429, and a bad key as a 400.
const SIGNS: [RegExp, TroubleKind][] = [
  [/insufficient[_ ](quota|credits|balance|funds)|credit balance|credits are depleted|out of credits/i, "auth"],
  [/RESOURCE_EXHAUSTED|please retry in \d/i, "limit"],
  [/check your plan and billing/i, "auth"],
  [
    /context[_ ](length|window|limit)|prompt (is|as) too long|input token count.*exceeds|too large to compact/i,
    "context",
  ],
  [/(usage|rate)[_ -]?limit|exhausted your|too many requests/i, "limit"],
  [/(invalid|incorrect)[_ ](x-)?api[_ -]key|API key (not valid|expired)|authentication[_ ](error|failed)/i, "auth"],
  [/not logged in|(log|sign) ?in again|token (has |is )?(expired|been revoked)|no API key/i, "auth"],
];
const STATUSES: Record<string, TroubleKind> = { 401: "auth", 402: "auth", 413: "context", 429: "limit" };
const STATUS = /(?:^|\bstatus:? |\bHTTP |Error: |"code": ?|\()([45]\d\d)\b/;

export const kindOf = (text: string, status?: number): TroubleKind =>
  SIGNS.find(([sign]) => sign.test(text))?.[1] ?? STATUSES[status || (STATUS.exec(text)?.[1] ?? "")] ?? "api";

const FARTHEST_RESET_MS = 40 * 86_400_000;

/** No provider's window is longer than a month, so a later time is a misreading, which would stop a crew for good. */
export const fromEpochSeconds = (seconds: number): number | undefined =>
  seconds > 0 && seconds * 1000 < Date.now() + FARTHEST_RESET_MS ? Math.ceil(seconds * 1000) : undefined;

/** The reset time in a provider's own reply: its body, which the text may quote, or else its headers. */
export function resetIn(text: string, headers?: unknown, at = Date.now()): number | undefined {
  // Anthropic names the end of a subscription's window on every reply, also when something else was refused.
  const isUsedUp = textAt(headers, "anthropic-ratelimit-unified-status") === "rejected";
  const ofWindow = isUsedUp ? textAt(headers, "anthropic-ratelimit-unified-reset") : undefined;
  const stated = /"resets_at": ?(\d+)/.exec(text)?.[1] ?? ofWindow;
  if (stated) return fromEpochSeconds(Number(stated));
  const minutes = /try again in ~?(\d+) min/i.exec(text)?.[1];
  const seconds = /retry in ([\d.]+)s\b/i.exec(text)?.[1] ?? textAt(headers, "retry-after");
  const wait = minutes ? Number(minutes) * 60 : Number(seconds);
  return wait > 0 ? fromEpochSeconds(at / 1000 + wait) : undefined;
}

interface Details {
  /** Where the CLI has told the kind itself. */
  kind?: TroubleKind;
  status?: number;
  /** The provider's reply, where the message is only a part of it. */
  body?: string;
  headers?: unknown;
  resetsAt?: number;
  at?: number;
}

export function turnError(message: string | undefined, details: Details = {}): TurnError {
  const text = `${message ?? ""} ${details.body ?? ""}`;
  const kind = details.kind ?? kindOf(text, details.status);
  const resetsAt = kind === "limit" ? (details.resetsAt ?? resetIn(text, details.headers, details.at)) : undefined;
  return { kind, message: message || "API error", resetsAt, at: details.at };
}

/** The time of a transcript's entry. */
export const timeOf = (entry: unknown): number | undefined => Date.parse(textAt(entry, "timestamp") ?? "") || undefined;
