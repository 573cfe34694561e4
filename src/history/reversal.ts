import { MusterError, step } from "../base/errors";
import type { Context } from "../context/context";
import { differingColumns, type Image, type RowState, readImage, referrersOf } from "../store/rows";
import { RECORDED_TABLES } from "../store/schema";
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

const parse = (json: string | null): Image | undefined => (json === null ? undefined : JSON.parse(json));

function touchedBy({ store }: Context, { firstChange, lastChange }: ActionRow): Touched[] {
  const firsts = store.all<{ tableName: string; rowId: number; before: string | null }>(
    "SELECT table_name, row_id, before, min(id) FROM changes WHERE id BETWEEN ? AND ? GROUP BY +table_name, +row_id",
    ...[firstChange, lastChange],
  );
  return firsts.map(({ tableName: table, rowId: id, before }) => {
    const next = store.get<{ before: string | null }>(
      "SELECT before FROM changes WHERE table_name = ? AND row_id = ? AND id > ? ORDER BY id LIMIT 1",
      table,
      id,
      lastChange,
    );
    const now = readImage(store, table, id);
    return { table, id, before: parse(before), after: next ? parse(next.before) : now, now };
  });
}

function describe({ store }: Context, table: string, image: Image | undefined): string {
  const task = (id: unknown): string =>
    store.column<string>("SELECT name FROM tasks WHERE id = ?", Number(id))[0] ?? "a task";
  if (table === "edges") return `the wait of ${task(image?.task_id)} for ${task(image?.blocker_id)}`;
  if (table === "notes") return `a note on ${task(image?.task_id)}`;
  return image?.name ? `${table.slice(0, -1)} ${image.name}` : `a row of ${table}`;
}

/** A refusal that names the later action which last touched a row. */
function standsOn({ store }: Context, action: ActionRow, table: string, id: number, why: string): MusterError {
  const change = store.number("SELECT max(id) FROM changes WHERE table_name = ? AND row_id = ?", table, id);
  const later = store.get<ActionRow>(
    "SELECT * FROM actions WHERE id > ? AND ? BETWEEN first_change AND last_change ORDER BY id DESC LIMIT 1",
    action.id,
    change,
  );
  const cause = later ? `, in action ${later.id} by ${later.actor} (${later.summary})` : "";
  const next = later ? step("undo that first", `mu undo ${later.id}`) : step("see the actions", "mu undo --list");
  return new MusterError(
    "UndoConflictError",
    `Action ${action.id} (${action.summary}) cannot be undone: ${why}${cause}`,
    [next],
  );
}

/** The columns that the action changed. The time of a row's last change is no part of what anyone did. */
const columnsOf = ({ before, after }: Touched): string[] =>
  Object.keys(after ?? {}).filter(
    (column) => column !== "updated_at" && (!before || before[column] !== after?.[column]),
  );

function checkTask(
  context: Context,
  action: ActionRow,
  { id, before, now }: Touched,
  isOurs: (table: string, id: number) => boolean,
): void {
  const { store } = context;
  if (now?.status === "CLOSED" && before && before.status !== "CLOSED") {
    const sql =
      "SELECT t.id, name FROM edges JOIN tasks t ON t.id = task_id WHERE blocker_id = ? AND status IN ('IN_PROGRESS', 'CLOSED') AND claimed_at >= ?";
    const started = store
      .all<{ id: number; name: string }>(sql, id, action.createdAt)
      .find((each) => !isOurs("tasks", each.id));
    if (started)
      throw standsOn(
        context,
        action,
        "tasks",
        started.id,
        `${started.name}, which waits for ${now.name}, was started since`,
      );
  }
  const regainsOwner =
    before?.status === "IN_PROGRESS" && (now?.status !== "IN_PROGRESS" || now.owner_name !== before.owner_name);
  if (regainsOwner && hasOnlyDied(context, Number(before.workstream_id), String(before.owner_name))) {
    throw new MusterError(
      "UndoConflictError",
      `That would give ${before.name} back to ${before.owner_name}, whose pane is gone, and undo cannot bring back a pane`,
      [step("bring back the agents that died", "mu resume"), step("or open the task", `mu task open ${before.name}`)],
    );
  }
}

/** Whether an agent of this name has run, and none runs now. A claim of its would never be reaped. */
function hasOnlyDied({ store }: Context, workstreamId: number, name: string): boolean {
  const statuses = store.column<string>(
    "SELECT status FROM agents WHERE workstream_id = ? AND name = ?",
    workstreamId,
    name,
  );
  return name !== "lead" && statuses.length > 0 && statuses.every((status) => status === "terminated");
}

/** These follow a task's drafts, which nobody's action makes and no undo takes back. */
const SAVED_WORK = ["work_commit", "work_prior", "work_agent"];

const PARENTS = { workstream_id: "workstreams", plan_id: "plans", task_id: "tasks", blocker_id: "tasks" };

function reverse(
  context: Context,
  action: ActionRow,
  row: Touched,
  isOurs: (table: string, id: number) => boolean,
): RowChange {
  const { store } = context;
  const { table, id, before, after, now } = row;
  const what = describe(context, table, now ?? before);
  const columns = columnsOf(row);
  if (!after !== !now)
    throw standsOn(context, action, table, id, `${what} was ${now ? "brought back" : "deleted"} since`);
  if (columns.some((column) => !SAVED_WORK.includes(column) && now?.[column] !== after?.[column]))
    throw standsOn(context, action, table, id, `${what} was changed since`);
  if (table === "tasks") checkTask(context, action, row, isOurs);
  if (!before) {
    const user = referrersOf(store, table, id).find((each) => !isOurs(each.table, each.id));
    if (user && table === "workstreams" && !RECORDED_TABLES.includes(user.table)) {
      throw new MusterError("UndoConflictError", `${what} has a tmux session, which undo does not end`, [
        step("instead", `mu workstream destroy ${now?.name}`),
      ]);
    }
    if (user)
      throw standsOn(
        context,
        action,
        user.table,
        user.id,
        `${describe(context, user.table, readImage(store, user.table, user.id))} was added since`,
      );
    return { table, id, what, effect: "remove", columns: [], image: undefined };
  }
  if (now) {
    const restored = [
      ...columns,
      ...differingColumns(before, now).filter(
        (column) => column === "updated_at" && now.updated_at === after?.updated_at,
      ),
    ];
    return {
      table,
      id,
      what,
      effect: "restore",
      columns,
      image: Object.fromEntries(restored.map((column) => [column, before[column] ?? null])),
    };
  }
  for (const [column, parent] of Object.entries(PARENTS)) {
    const parentId = Number(before[column]);
    if (parentId && !isOurs(parent, parentId) && !readImage(store, parent, parentId))
      throw standsOn(
        context,
        action,
        parent,
        parentId,
        `${what} needs a ${parent.slice(0, -1)} that was deleted since`,
      );
  }
  return { table, id, what, effect: "bring back", columns: [], image: before };
}

/** What must change for an action to be taken back. It touches only the action's own rows, or refuses. */
export function planReversal(context: Context, action: ActionRow): RowChange[] {
  const rows = touchedBy(context, action).filter(({ before, after }) => before || after);
  const keys = new Set(rows.map(({ table, id }) => `${table} ${id}`));
  return rows.map((row) => reverse(context, action, row, (table, id) => keys.has(`${table} ${id}`)));
}
