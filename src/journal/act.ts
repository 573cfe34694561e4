import type { Context, Scope } from "../context/context";
import { raiseAlert } from "./alerts";

export type EventData = Record<string, unknown>;

/** Adds one of mu's own entries to the log, in the transaction that is open. */
export function logEvent(scope: Scope, type: string, payload: string, data: EventData = {}): void {
  scope.store.write(() => {
    scope.store.run(
      `INSERT INTO log (workstream_id, workstream_name, source, kind, type, payload, data, created_at)
       VALUES (?, ?, ?, 'event', ?, ?, ?, ?)`,
      ...[scope.workstream.id, scope.workstream.name, scope.caller, type, payload, JSON.stringify(data), scope.now()],
    );
    raiseAlert(scope, type);
  });
}

function record<Result>(
  { store, now: clock }: Context,
  work: () => Result,
  scopeOf: (result: Result) => Scope,
): Result {
  const latestChange = (): number => store.number("SELECT max(id) FROM changes");
  return store.write(() => {
    const firstChange = latestChange() + 1;
    const seqBefore = store.number("SELECT max(seq) FROM log");
    const actionBefore = store.number("SELECT max(id) FROM actions");
    const began = clock();
    const result = work();
    const lastChange = latestChange();
    if (lastChange < firstChange) return result;
    // An action that is part of this one merges into it.
    store.run("DELETE FROM actions WHERE id > ?", actionBefore);
    // An import copies old entries before it writes its own.
    const [summary = "A change"] = store.column<string>(
      "SELECT payload FROM log WHERE seq > ? AND created_at >= ? LIMIT 1",
      seqBefore,
      began,
    );
    const { workstream, caller, now } = scopeOf(result);
    const span = {
      firstChange,
      lastChange,
      firstSeq: seqBefore + 1,
      lastSeq: store.number("SELECT max(seq) FROM log"),
    };
    store.insert("actions", {
      ...span,
      workstreamId: workstream.id,
      workstreamName: workstream.name,
      actor: caller,
      summary,
      createdAt: now(),
    });
    return result;
  });
}

/** One action: its rows, its log entries and its before-images are committed together, or not at all. */
export const act = <Result>(scope: Scope, work: () => Result): Result => record(scope, work, () => scope);

/** An action that makes the workstream that it belongs to. */
export const actOnNew = (context: Context, work: () => Scope): Scope => record(context, work, (scope) => scope);
