import { codeOf, MusterError, messageOf, type NextStep, step } from "../base/errors";
import type { Context, Scope, Workstream } from "../context/context";
import { act, logEvent } from "../journal/act";
import { type EventReaders, readEvent } from "../journal/events";
import { type LogEntry, readLog } from "../journal/log";
import { writeRows } from "../store/rows";
import { refuseAnyCycle } from "../tasks/edges";
import { rewriteRows } from "../tasks/rewrites";
import { refuseRunAgent } from "../workstreams/run-agents";
import { type Action, type ActionRow, lookUpAction, recentActions, toAction } from "./actions";
import { planReversal, type RowChange, undoConflict } from "./reversal";

export interface Undoing {
  action: Action;
  dryRun: boolean;
  changed: boolean;
  /** The first hundred, of `changeCount`. */
  changes: Pick<RowChange, "what" | "effect" | "columns">[];
  changeCount: number;
  /** What stays as it is, and what to run instead. */
  cannotUndo: NextStep[];
  /** The action that this undo is, by which it can be undone. */
  undoId: number | null;
}

const prompted = ({ agent }: { agent: string }): NextStep =>
  step(`a prompt that ${agent} got cannot be taken back`, `mu agent send ${agent} <correction>`);

/** What lives outside the database. */
const BEYOND_UNDO: EventReaders<NextStep> = {
  "agent.spawned": ({ agent }) => step(`the pane of ${agent} stays`, `mu agent close ${agent}`),
  "agent.closed": ({ agent }) => step(`the pane of ${agent} cannot be brought back`, `mu agent spawn ${agent}`),
  "workstream.destroyed": () =>
    step("panes, workspaces and messages cannot be brought back, but their work was saved", "mu workspace rescued"),
  "workspace.freed": () => step("a workspace cannot be brought back, but its work was saved", "mu workspace rescued"),
  "work.landed": ({ commits }) =>
    step("a landed commit stays on the target", `git revert ${commits.toReversed().join(" ")}`),
  "work.landed_by_hand": ({ task }) => step("its work is still saved", `mu diff ${task}`),
  "review.approved": ({ task }) => step("if its work has not landed, send that back", `mu task revise ${task} <text>`),
  "task.dispatched": prompted,
  "message.sent": prompted,
  "message.delivered": prompted,
};

/** Why an action with one of these events is refused. */
const REFUSALS = {
  "review.approved": "cannot be undone, since a verdict stays on record",
  "work.landed": "moved the target, and undo cannot take back a landed commit",
  "work.landed_by_hand": "cannot be undone, since landed work stays landed",
};

function beyondUndo(entries: LogEntry[]): NextStep[] {
  const steps = entries.flatMap((entry) => readEvent(BEYOND_UNDO, entry) ?? []);
  return [...new Map(steps.map((each) => [each.intent + each.command, each])).values()].slice(-5);
}

/** Who is undoing, and the workstreams whose actions they may mean. */
export interface Undoer {
  caller: string;
  workstreamIds: number[];
}

function chooseAction(context: Context, { caller, workstreamIds }: Undoer, id: string | undefined): ActionRow {
  const action = id === undefined ? recentActions(context, workstreamIds, 1, caller)[0] : lookUpAction(context, id);
  if (action) return action;
  const latest =
    id === undefined
      ? workstreamIds.flatMap((workstreamId) => readLog(context, { workstreamId, source: caller, limit: 20 }))
      : [];
  const message =
    id === undefined ? `${caller} has done nothing here that can be undone` : `No action has the id ${id}`;
  throw new MusterError("ActionNotFoundError", message, [
    ...beyondUndo(latest),
    step("see everyone's actions", "mu undo --list"),
  ]);
}

/** Taking back an undo makes what it had taken back stand again, and so on down. */
function markUndone(context: Context, action: ActionRow, by: number | null): void {
  context.store.run("UPDATE actions SET undone_by = ? WHERE id = ?", by, action.id);
  const earlier = action.undoes === null ? undefined : lookUpAction(context, action.undoes);
  if (earlier) markUndone(context, earlier, by === null ? action.id : null);
}

function apply(scope: Scope, action: ActionRow, changes: RowChange[]): number {
  const { store } = scope;
  act(scope, () => {
    logEvent(scope, "action.undone", `Undid action ${action.id}: ${action.summary}`, { id: action.id });
    rewriteRows(scope, "changed by an undo", () => writeRows(store, changes));
    if (changes.some(({ table, image }) => table === "edges" && image))
      refuseAnyCycle(scope, `Undoing action ${action.id}`);
  });
  const undoId = store.number("SELECT max(id) FROM actions");
  store.run("UPDATE actions SET undoes = ? WHERE id = ?", action.id, undoId);
  markUndone(scope, action, undoId);
  return undoId;
}

/** Takes back one action, by default the caller's last that stands. A dry run does the same and rolls it back. */
export function undo(context: Context, undoer: Undoer, id: string | undefined, yes: boolean): Undoing {
  const { caller } = undoer;
  if (yes) refuseRunAgent(context, "undo");
  const work = (): Undoing => {
    const action = chooseAction(context, undoer, id);
    const { workstreamId, firstSeq, lastSeq, undoneBy } = action;
    const result = {
      action: toAction(action),
      dryRun: !yes,
      changed: false,
      changes: [],
      changeCount: 0,
      cannotUndo: [],
      undoId: undoneBy,
    };
    if (undoneBy !== null) return result;
    const own =
      lastSeq < firstSeq ? [] : readLog(context, { since: firstSeq - 1, limit: Math.min(100, lastSeq - firstSeq + 1) });
    const refusal = Object.entries(REFUSALS).find(([refused]) => own.some(({ type }) => type === refused))?.[1];
    if (refusal) throw undoConflict(`Action ${action.id} (${action.summary}) ${refusal}`, ...beyondUndo(own));
    const since =
      id === undefined ? readLog(context, { workstreamId, source: caller, since: lastSeq, limit: 100 }) : [];
    const changes = planReversal(context, action);
    // The workstream may be the very thing that comes back, and an entry in the log needs only its id and name.
    const workstream = { id: workstreamId, name: action.workstreamName } as Workstream;
    const undoId = apply({ ...context, caller, workstream }, action, changes);
    const shown = changes.slice(0, 100).map(({ what, effect, columns }) => ({ what, effect, columns }));
    return {
      ...result,
      changed: yes,
      changes: shown,
      changeCount: changes.length,
      cannotUndo: beyondUndo([...own, ...since]),
      undoId: yes ? undoId : null,
    };
  };
  try {
    return yes ? context.store.write(work) : context.store.dryRun(work);
  } catch (error) {
    if (codeOf(error) !== "SQLITE_CONSTRAINT_UNIQUE") throw error;
    const message = `What would come back has been made again since, under the same name (${messageOf(error)})`;
    throw undoConflict(message, step("see the later actions", "mu undo --list"));
  }
}
