import { MusterError, type NextStep, step } from "../base/errors";
import type { Context } from "../context/context";
import { type Image, type RowState, readImage, referrersOf } from "../store/rows";
import { RECORDED_TABLES } from "../store/schema";
import { taskById } from "../tasks/task";
import type { ActionRow } from "./actions";

/** One row that an action touched: as it was before, as the action left it, and as it is now. */
interface Touched {
  table: string;
  id: number;
  before: Image | undefined;
  after: Image | undefined;
  now: Image | undefined;
}

export interface RowChange extends RowState {
  /** In words: "task build_auth". */
  what: string;
  effect: "remove" | "bring back" | "restore";
  columns: string[];
}

/** The action that is being taken back. */
interface Reversal extends Context {
  action: ActionRow;
  /** Whether the action touched this row. */
  isOurs(table: string, id: number): boolean;
}

const parse = (json: string | null): Image | undefined => (json === null ? undefined : JSON.parse(json));

function touchedBy({ store }: Context, { firstChange, lastChange }: ActionRow): Touched[] {
  const firsts = store.all<{ tableName: string; rowId: number; before: string | null }>(
    "SELECT table_name, row_id, before, min(id) FROM changes WHERE id BETWEEN ? AND ? GROUP BY +table_name, +row_id",
    ...[firstChange, lastChange],
  );
  return firsts.map(({ tableName: table, rowId: id, before }) => {
    const sql = "SELECT before FROM changes WHERE table_name = ? AND row_id = ? AND id > ? ORDER BY id LIMIT 1";
    const next = store.get<{ before: string | null }>(sql, table, id, lastChange);
    const now = readImage(store, table, id);
    return { table, id, before: parse(before), after: next ? parse(next.before) : now, now };
  });
}

function describe(context: Context, table: string, image: Image | undefined): string {
  const task = (id: unknown): string => taskById(context, Number(id))?.name ?? "a task";
  if (table === "edges") return `the wait of ${task(image?.task_id)} for ${task(image?.blocker_id)}`;
  if (table === "notes") return `a note on ${task(image?.task_id)}`;
  return image?.name ? `${table.slice(0, -1)} ${image.name}` : `a row of ${table}`;
}

export const undoConflict = (message: string, ...nextSteps: NextStep[]): MusterError =>
  new MusterError("UndoConflictError", message, nextSteps);

/** A refusal that names the later action which last touched a row. */
function standsOn({ store, action }: Reversal, { table, id }: Pick<Touched, "table" | "id">, why: string): MusterError {
  const change = store.number("SELECT max(id) FROM changes WHERE table_name = ? AND row_id = ?", table, id);
  const sql = "SELECT * FROM actions WHERE id > ? AND ? BETWEEN first_change AND last_change ORDER BY id DESC LIMIT 1";
  const later = store.get<ActionRow>(sql, action.id, change);
  const cause = later ? `, in action ${later.id} by ${later.actor} (${later.summary})` : "";
  const next = later ? step("undo that first", `mu undo ${later.id}`) : step("see the actions", "mu undo --list");
  return undoConflict(`Action ${action.id} (${action.summary}) cannot be undone: ${why}${cause}`, next);
}

/** The columns that the action changed, less `updated_at`, which any later write changes and must not block an undo. */
const columnsOf = ({ before, after }: Touched): string[] =>
  Object.keys(after ?? {}).filter(
    (column) => column !== "updated_at" && (!before || before[column] !== after?.[column]),
  );

function checkTask(reversal: Reversal, { id, before, now }: Touched): void {
  const { store, action, isOurs } = reversal;
  if (now?.status === "CLOSED" && before && before.status !== "CLOSED") {
    const sql =
      "SELECT t.id, name FROM edges JOIN tasks t ON t.id = task_id WHERE blocker_id = ? AND status IN ('IN_PROGRESS', 'CLOSED') AND claimed_at >= ?";
    const started = store
      .all<{ id: number; name: string }>(sql, id, action.createdAt)
      .find((each) => !isOurs("tasks", each.id));
    const why = `${started?.name}, which waits for ${now.name}, was started since`;
    if (started) throw standsOn(reversal, { table: "tasks", id: started.id }, why);
  }
  const regainsOwner =
    before?.status === "IN_PROGRESS" && (now?.status !== "IN_PROGRESS" || now.owner_name !== before.owner_name);
  if (regainsOwner && hasOnlyDied(reversal, Number(before.workstream_id), String(before.owner_name))) {
    throw undoConflict(
      `That would give ${before.name} back to ${before.owner_name}, whose pane is gone, and undo cannot bring back a pane`,
      step("bring back the agents that died", "mu resume"),
      step("or open the task", `mu task open ${before.name}`),
    );
  }
}

/** Whether an agent of this name has run, and none runs now. A claim of its would never be reaped. */
function hasOnlyDied({ store }: Context, workstreamId: number, name: string): boolean {
  const sql = "SELECT status FROM agents WHERE workstream_id = ? AND name = ?";
  const statuses = store.column<string>(sql, workstreamId, name);
  return name !== "lead" && statuses.length > 0 && statuses.every((status) => status === "terminated");
}

/** Messages leave no before-images. One that is older than the action which made its workstream was imported by that. */
const cameWithImport = ({ store, action }: Reversal, { table, id }: Pick<Touched, "table" | "id">): boolean =>
  table === "messages" && store.number("SELECT created_at FROM messages WHERE id = ?", id) <= action.createdAt;

/** These follow a task's drafts, which nobody's action makes and no undo takes back. */
const SAVED_WORK = ["work_commit", "work_prior", "work_agent"];

const PARENTS = { workstream_id: "workstreams", plan_id: "plans", task_id: "tasks", blocker_id: "tasks" };

function reverse(reversal: Reversal, row: Touched): RowChange {
  const { store, isOurs } = reversal;
  const { table, id, before, after, now } = row;
  const what = describe(reversal, table, now ?? before);
  const columns = columnsOf(row);
  if (!after !== !now) throw standsOn(reversal, row, `${what} was ${now ? "brought back" : "deleted"} since`);
  if (columns.some((column) => !SAVED_WORK.includes(column) && now?.[column] !== after?.[column]))
    throw standsOn(reversal, row, `${what} was changed since`);
  if (table === "tasks") checkTask(reversal, row);
  if (!before) {
    const user = referrersOf(store, table, id).find(
      (each) => !isOurs(each.table, each.id) && !cameWithImport(reversal, each),
    );
    if (user && table === "workstreams" && !RECORDED_TABLES.includes(user.table)) {
      const instead = step("instead", `mu workstream destroy ${now?.name}`);
      throw undoConflict(`${what} has a tmux session, which undo does not end`, instead);
    }
    if (!user) return { table, id, what, effect: "remove", columns: [], image: undefined };
    const added = describe(reversal, user.table, readImage(store, user.table, user.id));
    throw standsOn(reversal, user, `${added} was added since`);
  }
  if (now) {
    const isUntouchedSince = now.updated_at !== before.updated_at && now.updated_at === after?.updated_at;
    const restored = isUntouchedSince ? [...columns, "updated_at"] : columns;
    const image = Object.fromEntries(restored.map((column) => [column, before[column] ?? null]));
    return { table, id, what, effect: "restore", columns, image };
  }
  for (const [column, parent] of Object.entries(PARENTS)) {
    const parentId = Number(before[column]);
    if (!parentId || isOurs(parent, parentId) || readImage(store, parent, parentId)) continue;
    const why = `${what} needs a ${parent.slice(0, -1)} that was deleted since`;
    throw standsOn(reversal, { table: parent, id: parentId }, why);
  }
  return { table, id, what, effect: "bring back", columns: [], image: before };
}

/** What must change for an action to be taken back. It touches only the action's own rows, or refuses. */
export function planReversal(context: Context, action: ActionRow): RowChange[] {
  const rows = touchedBy(context, action).filter(({ before, after }) => before || after);
  const keys = new Set(rows.map(({ table, id }) => `${table} ${id}`));
  const reversal: Reversal = { ...context, action, isOurs: (table, id) => keys.has(`${table} ${id}`) };
  return rows.map((row) => reverse(reversal, row));
}
