import { isOfAccount, type TroubleKind } from "../adapters/trouble";
import { excerpt, formatDuration, isoTime } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { accountOf } from "./account";

/** The part of an agent's row that matters here. */
interface AccountUser {
  workstreamId: number;
  cli: string;
  launch: string | null;
  status: string;
  turnError: string | null;
  troubleKind: TroubleKind | null;
}

/** An account that its provider refuses. A run gives its agents nothing to do. */
export interface RestRow {
  id: number;
  workstreamId: number;
  account: string;
  /** The account in words, such as `claude` or `claude (work)`. */
  label: string;
  kind: "limit" | "auth";
  message: string;
  resetsAt: number | null;
  /** When it was last refused, and how many times in a row. */
  refusedAt: number;
  refusals: number;
}

export interface Trouble {
  kind: TroubleKind;
  message: string;
  resetsAt: string | null;
}

export interface Rest extends Trouble {
  account: string;
}

export const END_RESTS = "mu resume --end-rests";

export const restsOf = ({ store, workstream }: Scope): RestRow[] =>
  store.all("SELECT * FROM rests WHERE workstream_id = ? ORDER BY id", workstream.id);

export const restOf = ({ store }: Pick<Scope, "store">, agent: AccountUser): RestRow | undefined =>
  store.get("SELECT * FROM rests WHERE workstream_id = ? AND account = ?", agent.workstreamId, accountOf(agent));

/** A reset time that had passed when the provider gave it says nothing of when to try again. */
export const knownReset = ({ resetsAt, refusedAt }: Pick<RestRow, "resetsAt" | "refusedAt">): number | undefined =>
  resetsAt !== null && resetsAt > refusedAt ? resetsAt : undefined;

const isOver = (rest: RestRow, now: number): boolean => (knownReset(rest) ?? Infinity) <= now;

export function isResting(scope: Scope, agent: AccountUser): boolean {
  const rest = restOf(scope, agent);
  return rest !== undefined && !isOver(rest, scope.now());
}

/** A CLI may give the provider's whole reply, of which one field is meant for a person. */
export const gistOf = (error: string): string =>
  excerpt(/"message": ?"((?:\\.|[^"\\])+)"/.exec(error)?.[1] ?? error, 300);

export const toTrouble = ({ kind, message, resetsAt }: RestRow): Trouble => ({
  kind,
  message,
  resetsAt: resetsAt === null ? null : isoTime(resetsAt),
});

export const currentRests = (scope: Scope): Rest[] =>
  restsOf(scope)
    .filter((rest) => !isOver(rest, scope.now()))
    .map((rest) => ({ account: rest.label, ...toTrouble(rest) }));

/** What stops the agent's account, or else the error that ended its last turn. */
export function troubleOf(scope: Scope, agent: AccountUser): Trouble | null {
  const { troubleKind: kind, turnError, status } = agent;
  if (status === "terminated") return null;
  const rest = restOf(scope, agent);
  const wasStoppedByIt = isOfAccount(kind) && status !== "busy";
  if (rest && (wasStoppedByIt || !isOver(rest, scope.now()))) return toTrouble(rest);
  return kind && !isOfAccount(kind) && turnError ? { kind, message: gistOf(turnError), resetsAt: null } : null;
}

/** In local time, with the day unless that is today. */
function clockOf(at: number, now: number): string {
  const moment = new Date(at);
  const day = moment.toDateString() === new Date(now).toDateString() ? "" : `${moment.toDateString().slice(0, 10)} `;
  return `${day}${moment.toTimeString().slice(0, 8)}`;
}

export const describeMoment = (at: number, now: number): string =>
  `${clockOf(at, now)}${at > now ? ` (in ${formatDuration(at - now)})` : ""}`;

/** For a row of a table. */
export const nameTrouble = ({ kind, resetsAt }: Trouble, now: number): string =>
  resetsAt ? `${kind} until ${clockOf(Date.parse(resetsAt), now)}` : kind;

export function describeRest({ account, kind, message, resetsAt }: Rest, now: number): string {
  if (kind === "auth") return `${account} needs a log-in or credit: ${message}`;
  const until = resetsAt ? `until ${describeMoment(Date.parse(resetsAt), now)}` : "with no reset time";
  return `${account} is at its limit, ${until}: ${message}`;
}

/** Leaves a rest that has been renewed since the row was read. */
export function endRest(scope: Scope, { id, label, refusedAt }: RestRow, why: string): void {
  scope.store.write(() => {
    if (scope.store.run("DELETE FROM rests WHERE id = ? AND refused_at = ?", id, refusedAt) > 0)
      logEvent(scope, "account.resumed", `${label} may work again, since ${why}`, { account: label });
  });
}

/** For a person who knows better, as after buying credit or changing the log-in. Gives the accounts. */
export function endAllRests(scope: Scope): string[] {
  return scope.store.write(() => {
    const rests = restsOf(scope);
    for (const rest of rests) endRest(scope, rest, `${scope.caller} ended its rest`);
    return rests.map(({ label }) => label);
  });
}
