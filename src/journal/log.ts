import { MusterError } from "../base/errors";
import { checkText } from "../base/limits";
import { isoTime } from "../base/text";
import type { Context, Scope } from "../context/context";
import { watchCommits } from "../store/commit-signal";
import type { Value } from "../store/store";
import type { EventType, LoggedEvent } from "./events";

export interface LogEntry {
  seq: number;
  workstreamName: string;
  source: string;
  kind: string;
  type: string | null;
  payload: string;
  data: Record<string, unknown>;
  createdAt: string;
}

type LogRow = Omit<LogEntry, "data" | "createdAt"> & { workstreamId: number; data: string; createdAt: number };

export interface LogFilter {
  /** Without it, every workstream. */
  workstreamId?: number;
  /** A kind, such as `event`, or an event's type, such as `task.closed`. */
  kind?: string;
  source?: string;
  /** Only the events that name this task. */
  task?: string;
  since?: number;
  /** Zero for all. */
  limit?: number;
}

const DEFAULT_LIMIT = 50;

const toEntry = ({ workstreamId, ...row }: LogRow): LogEntry => ({
  ...row,
  data: JSON.parse(row.data),
  createdAt: isoTime(row.createdAt),
});

export function writeLog(scope: Scope, text: string, { kind = "message", source = scope.caller }: LogFilter): LogEntry {
  checkText("The log message", text);
  if (kind === "event") throw new MusterError("UsageError", "The kind `event` is for mu's own entries: choose another");
  const { id: workstreamId, name: workstreamName } = scope.workstream;
  const row = { workstreamId, workstreamName, source, kind, payload: text, data: "{}", createdAt: scope.now() };
  return toEntry(scope.store.insert<LogRow>("log", row));
}

/** Oldest first: the entries that follow `since`, or else the newest ones. */
export function readLog({ store }: Context, filter: LogFilter): LogEntry[] {
  const { workstreamId, kind, source, task, since, limit } = filter;
  const tests: [string, Value | undefined][] = [
    ["seq > ?", since ?? 0],
    ["workstream_id = ?", workstreamId],
    ["? IN (kind, type)", kind],
    ["source = ?", source],
    ["data ->> 'task' = ?", task],
  ];
  const given = tests.filter((test): test is [string, Value] => test[1] !== undefined);
  const isNewest = since === undefined;
  const rows = store.all<LogRow>(
    `SELECT * FROM log WHERE ${given.map(([test]) => test).join(" AND ")} ORDER BY seq ${isNewest ? "DESC" : ""} LIMIT ?`,
    ...given.map(([, value]) => value),
    (limit ?? (isNewest ? DEFAULT_LIMIT : 0)) || -1,
  );
  return (isNewest ? rows.reverse() : rows).map(toEntry);
}

/** The workstream's events of these types, oldest first. `at` is the time of each. */
export function readEvents<Type extends EventType>(
  { store, workstream }: Scope,
  types: readonly Type[],
  since = 0,
): (LoggedEvent<Type> & { at: number })[] {
  const sql = `SELECT type, data, created_at AS at FROM log
    WHERE workstream_id = ? AND seq > ? AND type IN (SELECT value FROM json_each(?)) ORDER BY seq`;
  const rows = store.all<{ type: Type; data: string; at: number }>(sql, workstream.id, since, JSON.stringify(types));
  return rows.map((row) => ({ ...row, data: JSON.parse(row.data) }));
}

export const latestSeq = ({ store }: Context): number => store.number("SELECT max(seq) FROM log");

/** The entries after `since`, or the newest few, and then each new one as it is committed. */
export async function* followLog(
  context: Context,
  filter: LogFilter,
  onTurn: () => Promise<void>,
): AsyncGenerator<LogEntry> {
  let { since } = filter;
  for await (const _ of watchCommits(context.store.path, { signal: context.signal })) {
    const limit = since === undefined ? (filter.limit ?? 10) : 0;
    const [entries, latest] = context.store.read(
      () => [readLog(context, { ...filter, since, limit }), latestSeq(context)] as const,
    );
    since = Math.max(since ?? 0, latest);
    yield* entries;
    await onTurn();
  }
}

/** Whether anything but the pull request's own news has happened in the workstream since that entry of the log. */
export const hasNewsBesidesPull = ({ store, workstream }: Scope, since: number): boolean =>
  store.number(
    "SELECT EXISTS (SELECT 1 FROM log WHERE seq > ? AND workstream_id = ? AND type NOT LIKE 'pr.%')",
    since,
    workstream.id,
  ) === 1;

export const hasLandedSince = ({ store, workstream }: Scope, since: number): boolean =>
  store.get("SELECT 1 FROM log WHERE seq > ? AND workstream_id = ? AND type = 'work.landed'", since, workstream.id) !==
  undefined;
