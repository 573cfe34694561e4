import { authorIn, type Context, type Scope } from "../context/context";
import { raiseAlert } from "./alerts";
import type { EventData, EventType } from "./events";

/** Adds one of mu's own entries to the log, in the transaction that is open. */
export function logEvent<Type extends EventType>(
  scope: Scope,
  type: Type,
  payload: string,
  data: EventData[Type],
): void {
  scope.store.write(() => {
    scope.store.insert("log", {
      workstreamId: scope.workstream.id,
      workstreamName: scope.workstream.name,
      source: authorIn(scope),
      kind: "event",
      type,
      payload,
      data: JSON.stringify(data),
      createdAt: scope.now(),
    });
    raiseAlert(scope, type);
  });
}

/** It grows with every change to a task or to any other row that undo can take back. */
export const latestChange = ({ store }: Context): number => store.number("SELECT max(id) FROM changes");

function record<Result>(context: Context, work: () => Result, scopeOf: (result: Result) => Scope): Result {
  const { store } = context;
  return store.write(() => {
    const firstChange = latestChange(context) + 1;
    const seqBefore = store.number("SELECT max(seq) FROM log");
    const actionBefore = store.number("SELECT max(id) FROM actions");
    const began = context.now();
    const result = work();
    const lastChange = latestChange(context);
    if (lastChange < firstChange) return result;
    // An action that is part of this one merges into it.
    store.run("DELETE FROM actions WHERE id > ?", actionBefore);
    // The summary is the action's first log entry. The test of time skips the old entries that an import copies.
    const [summary = "A change"] = store.column<string>(
      "SELECT payload FROM log WHERE seq > ? AND created_at >= ? LIMIT 1",
      seqBefore,
      began,
    );
    const { workstream, caller, now } = scopeOf(result);
    store.insert("actions", {
      firstChange,
      lastChange,
      firstSeq: seqBefore + 1,
      lastSeq: store.number("SELECT max(seq) FROM log"),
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
