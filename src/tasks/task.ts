import { MusterError, step } from "../base/errors";
import { didYouMean, isoTime } from "../base/text";
import { type Context, localName, type Scope } from "../context/context";
import type { Store, Value } from "../store/store";

export const STATUSES = ["OPEN", "IN_PROGRESS", "CLOSED", "REJECTED", "DEFERRED"] as const;
export type Status = (typeof STATUSES)[number];

export interface TaskRow {
  id: number;
  workstreamId: number;
  name: string;
  title: string;
  description: string;
  status: Status;
  impact: number;
  effortDays: number;
  /** A JSON list of globs. */
  files: string;
  role: string | null;
  checkCommand: string | null;
  needsPlan: number;
  planState: "proposed" | "sent_back" | "approved" | null;
  planAuthor: string | null;
  ownerName: string | null;
  /** The agent that died holding it, until its status next changes. */
  lostBy: string | null;
  evidence: string | null;
  /** This and the next five follow from its submissions. */
  landing: "pending" | "landed" | "failed" | null;
  workCommit: string | null;
  /** For work that version 0.1 saved: the commit that was saved before it from the same workspace. */
  workPrior: string | null;
  workAgent: string | null;
  landedFrom: string | null;
  landedTo: string | null;
  /** How many tries at it have failed since a person last opened it. */
  attempts: number;
  /** Whether a run has left it to a person, because its attempts ran out. */
  givenUp: number;
  /** Why it waits for a person. Only an open task does, and it is not ready meanwhile. */
  needsPerson: string | null;
  /** The imported plan that it came from. */
  planId: number | null;
  /** A parent with no work of its own, which closes with its children. */
  isGroup: number;
  /** In its current claim: how often its owner was reminded, and how many API errors in a row it met. */
  reminders: number;
  apiErrors: number;
  claimedAt: number | null;
  createdAt: number;
  updatedAt: number;
}

export interface Task
  extends Pick<TaskRow, "name" | "title" | "description" | "status" | "impact" | "effortDays">,
    Pick<TaskRow, "ownerName" | "role" | "evidence" | "landing" | "needsPerson"> {
  workstreamName: string;
  roi: number;
  files: string[];
  check: string | null;
  needsPlan: boolean;
  /** Where the approval of its owner's plan stands. */
  plan: TaskRow["planState"];
  /** The file that it was imported from, or `-` for a plan that was given as text. */
  planSource: string | null;
  isGroup: boolean;
  createdAt: string;
  updatedAt: string;
}

export interface TaskChange {
  task: Task;
  changed: boolean;
}

const sourceOf = (store: Store, planId: number | null): string | null =>
  planId === null ? null : (store.column<string>("SELECT source FROM plans WHERE id = ?", planId)[0] ?? null);

export const toTask = ({ store, workstream }: Scope, row: TaskRow): Task => ({
  name: row.name,
  workstreamName: workstream.name,
  title: row.title,
  description: row.description,
  status: row.status,
  impact: row.impact,
  effortDays: row.effortDays,
  roi: row.impact / row.effortDays,
  ownerName: row.ownerName,
  files: JSON.parse(row.files),
  role: row.role,
  check: row.checkCommand,
  needsPlan: row.needsPlan === 1,
  plan: row.planState,
  planSource: sourceOf(store, row.planId),
  isGroup: row.isGroup === 1,
  needsPerson: row.needsPerson,
  evidence: row.evidence,
  landing: row.landing,
  createdAt: isoTime(row.createdAt),
  updatedAt: isoTime(row.updatedAt),
});

/** The workstream's tasks `t` that pass a test in SQL, which may end in an order and a limit. */
export const tasksWhere = ({ store, workstream }: Scope, test: string, ...values: Value[]): TaskRow[] =>
  store.all(`SELECT * FROM tasks t WHERE workstream_id = ? AND ${test}`, workstream.id, ...values);

export const lookUpTask = (scope: Scope, name: string): TaskRow | undefined =>
  tasksWhere(scope, "name = ?", name.normalize())[0];

export function findTask(scope: Scope, reference: string): TaskRow {
  const name = localName(scope, reference);
  const task = lookUpTask(scope, name);
  if (task) return task;
  const names = taskNames(scope);
  throw new MusterError("TaskNotFoundError", `No task ${name} in ${scope.workstream.name}${didYouMean(name, names)}`, [
    step("list the tasks", "mu task list"),
  ]);
}

export const taskNames = ({ store, workstream }: Scope): string[] =>
  store.column("SELECT name FROM tasks WHERE workstream_id = ?", workstream.id);

export const taskById = ({ store }: Context, id: number): TaskRow | undefined =>
  store.get("SELECT * FROM tasks WHERE id = ?", id);

/** The columns that only the table of transitions changes. */
export type LifeColumn = "status" | "ownerName" | "lostBy" | "attempts" | "givenUp" | "needsPerson" | "claimedAt";
type WorkColumn = "landing" | "workCommit" | "workPrior" | "workAgent" | "landedFrom" | "landedTo";

/** The other columns. Naming one of those above is a type error, even in an object that was made elsewhere. */
export type TaskEdit = Partial<Omit<TaskRow, LifeColumn | WorkColumn> & Record<LifeColumn | WorkColumn, never>>;

export const changeTask = (scope: Scope, task: TaskRow, fields: TaskEdit): TaskRow =>
  scope.store.update<TaskRow>("tasks", task, { ...fields, updatedAt: scope.now() });

/** "design_auth (IN_PROGRESS, worker-1)" */
export const describeTask = ({ name, status, ownerName }: TaskRow): string =>
  `${name} (${status}${ownerName && status === "IN_PROGRESS" ? `, ${ownerName}` : ""})`;

/** A status for people to read, which tells a task that waits for one of them from one that is merely open. */
export const describeStatus = (task: Pick<TaskRow, "status"> & { needsPerson?: string | null }): string =>
  task.needsPerson ? `${task.status}, needs a person` : task.status;

export const isSetAside = ({ status }: TaskRow): boolean => status === "REJECTED" || status === "DEFERRED";

export const isUnfinished = ({ status }: Pick<TaskRow, "status">): boolean =>
  status === "OPEN" || status === "IN_PROGRESS";
