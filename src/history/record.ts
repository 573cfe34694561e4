import { MusterError, messageOf, step } from "../base/errors";
import { checkName } from "../base/limits";
import { groupBy } from "../base/list";
import { isFolder } from "../base/paths";
import { plural, randomToken } from "../base/text";
import type { Context, Scope, Workstream } from "../context/context";
import { allEdges } from "../tasks/edges";
import { checkTaskId } from "../tasks/fields";
import type { TaskRow } from "../tasks/task";
import { lookUpWorkstream, scopeOf } from "../workstreams/scope";
import { projectAt } from "../workstreams/settings";
import { actOnNew, logEvent } from "./act";
import { refuseAnyCycle } from "./integrity";

// A workstream as one JSON value, for exports and archives. The fields are listed here, and not taken from the schema,
// because the format is a promise. Times are milliseconds since the epoch.

const FORMAT = "muster-workstream";
const VERSION = 1;

const FIELDS = {
  settings: [
    "repo",
    "target",
    "cli",
    "crew",
    "permissions",
    "gate",
    "gateTimeout",
    "setup",
    "copy",
    "notify",
    "createdAt",
  ],
  task: [
    ...([
      "name",
      "title",
      "description",
      "status",
      "impact",
      "effortDays",
      "files",
      "role",
      "checkCommand",
      "needsPlan",
      "planState",
      "planAuthor",
    ] as const),
    ...([
      "ownerName",
      "lostBy",
      "evidence",
      "landing",
      "workCommit",
      "workPrior",
      "workAgent",
      "landedFrom",
      "landedTo",
    ] as const),
    ...(["attempts", "givenUp", "reminders", "apiErrors", "claimedAt", "createdAt", "updatedAt"] as const),
  ],
  note: ["author", "content", "createdAt"],
  memory: ["author", "text", "createdAt"],
  entry: ["source", "kind", "type", "payload", "data", "createdAt"],
} as const;

type Note = { author: string; content: string; createdAt: number };
type Fact = { author: string; text: string; createdAt: number };
type Entry = { source: string; kind: string; type: string | null; payload: string; data: string; createdAt: number };

export type TaskRecord = Pick<TaskRow, (typeof FIELDS.task)[number]> & { blockedBy: string[]; notes: Note[] };

export interface WorkstreamRecord {
  format: typeof FORMAT;
  version: number;
  name: string;
  settings: Pick<Workstream, (typeof FIELDS.settings)[number]>;
  tasks: TaskRecord[];
  memory: Fact[];
  log: Entry[];
}

const pick = <Row, Key extends keyof Row>(row: Row, keys: readonly Key[]): Pick<Row, Key> =>
  Object.fromEntries(keys.map((key) => [key, row[key]])) as Pick<Row, Key>;

export function recordOf(scope: Scope): WorkstreamRecord {
  const { store, workstream } = scope;
  const own = <Row>(table: string, order = "id"): Row[] =>
    store.all(`SELECT * FROM ${table} WHERE workstream_id = ? ORDER BY ${order}`, workstream.id);
  return store.read(() => {
    const tasks = own<TaskRow>("tasks");
    const names = new Map(tasks.map(({ id, name }) => [id, name]));
    const edges = groupBy(allEdges(scope), ({ taskId }) => taskId);
    const allNotes = store.all<Note & { taskId: number }>(
      "SELECT n.* FROM tasks t JOIN notes n ON task_id = t.id WHERE workstream_id = ? ORDER BY n.id",
      workstream.id,
    );
    const notes = groupBy(allNotes, ({ taskId }) => taskId);
    return {
      format: FORMAT,
      version: VERSION,
      name: workstream.name,
      settings: pick(workstream, FIELDS.settings),
      tasks: tasks.map((task) => ({
        ...pick(task, FIELDS.task),
        blockedBy: (edges.get(task.id) ?? []).flatMap(({ blockerId }) => names.get(blockerId) ?? []).sort(),
        notes: (notes.get(task.id) ?? []).map((note) => pick(note, FIELDS.note)),
      })),
      memory: own<Fact>("memories").map((fact) => pick(fact, FIELDS.memory)),
      // Where a copy came from is no part of its content.
      log: own<Entry>("log", "seq")
        .filter(({ type }) => type !== "workstream.imported")
        .map((entry) => pick(entry, FIELDS.entry)),
    };
  });
}

function insertAll(scope: Scope, { tasks, memory, log }: WorkstreamRecord): void {
  const { store, workstream } = scope;
  const workstreamId = workstream.id;
  for (const entry of log)
    store.insert("log", {
      ...pick(entry, FIELDS.entry),
      data: JSON.stringify(JSON.parse(entry.data)),
      workstreamId,
      workstreamName: workstream.name,
    });
  for (const fact of memory) store.insert("memories", { ...pick(fact, FIELDS.memory), workstreamId });
  for (const { name } of tasks) checkTaskId(name);
  const ids = new Map(
    tasks.map((task) => [task.name, store.insert<TaskRow>("tasks", { ...pick(task, FIELDS.task), workstreamId }).id]),
  );
  for (const { name, blockedBy, notes } of tasks) {
    for (const blocker of blockedBy) store.insert("edges", { taskId: ids.get(name), blockerId: ids.get(blocker) });
    for (const note of notes) store.insert("notes", { ...pick(note, FIELDS.note), taskId: ids.get(name) });
  }
  refuseAnyCycle(scope, "Importing it");
}

export interface Imported {
  workstreamName: string;
  taskCount: number;
  dryRun: boolean;
  changed: boolean;
}

function checkVersion(record: WorkstreamRecord | undefined, source: string): asserts record {
  if (record?.format !== FORMAT)
    throw new MusterError("UsageError", `${source} is not a whole export of a workstream`, [
      step("for a plan, use", "mu task import <file>"),
    ]);
  if (!(record.version <= VERSION))
    throw new MusterError(
      "UsageError",
      `A newer Muster wrote ${source} (format ${record.version}), so upgrade this one`,
    );
}

/** Makes a new workstream of a record, all or nothing. */
export function importRecord(
  context: Context,
  json: unknown,
  source: string,
  { as, dryRun = false }: { as?: string; dryRun?: boolean },
): Imported {
  const record = json as WorkstreamRecord | undefined;
  checkVersion(record, source);
  const { store } = context;
  const name = as ?? String(record.name);
  checkName("workstream", name);
  const work = (): Scope => {
    if (lookUpWorkstream(context, name))
      throw new MusterError(
        "WorkstreamExistsError",
        `There is already a workstream ${name}: give another name with --as`,
      );
    const repo = isFolder(record.settings.repo) ? record.settings.repo : projectAt(context, ".");
    const scope = scopeOf(
      context,
      store.insert<Workstream>("workstreams", {
        ...pick(record.settings, FIELDS.settings),
        repo,
        name,
        token: randomToken().slice(0, 6),
      }),
    );
    insertAll(scope, record);
    return scope;
  };
  const summary = (scope: Scope): Scope => {
    logEvent(scope, "workstream.imported", `Imported ${name} from ${source}`);
    return scope;
  };
  try {
    const scope = dryRun ? store.rehearse(work) : store.write(() => actOnNew(context, () => summary(work())));
    const commands = (["gate", "setup", "notify"] as const).flatMap((key) =>
      scope.workstream[key] ? `${key}: ${scope.workstream[key]}` : [],
    );
    if (commands.length > 0) context.warn(`${name} comes with commands that mu will run. ${commands.join("; ")}`);
    const claims = record.tasks.filter(({ status }) => status === "IN_PROGRESS").length;
    if (claims > 0)
      context.warn(
        `${plural(claims, "task")} came with a claim, though no agent did. Free each with: mu task release ${name}/<id>`,
      );
  } catch (error) {
    throw error instanceof MusterError
      ? error
      : new MusterError("UsageError", `${source} is damaged, so nothing was imported: ${messageOf(error)}`);
  }
  return { workstreamName: name, taskCount: record.tasks.length, dryRun, changed: !dryRun };
}
