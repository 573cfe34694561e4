import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Scope } from "../context/context";
import { refuseReviewer } from "../workstreams/run-agents";
import { requestStop, type StopRow } from "./stops";
import { withdrawUnwanted } from "./submission-transitions";
import { isSetAside, type LifeColumn, STATUSES, type Status, type TaskRow, taskById } from "./task";

// The only code that changes a task's status, owner or attempts. docs/tasks.md draws this table.

type Life = Partial<Pick<TaskRow, LifeColumn>>;

/** What an event may bring with it. */
interface Details extends Pick<Life, "ownerName" | "needsPerson" | "attempts"> {
  evidence?: string | null;
  /** Lets an agent do what is its owner's to do. */
  force?: boolean;
}

interface Transition {
  event: string;
  from: readonly Status[];
  to: Status | "deleted";
  by: "anyone" | "its owner or the lead" | "the lead" | "mu";
  /** Completes "it cannot be …" and "its task was …". */
  done: string;
  /** Whether an owner who is at work on it is told to stop. Without this, the owner has stopped already. */
  tell?: StopRow["tell"];
  sets?(task: TaskRow, details: Details, now: number): Partial<TaskRow>;
}

const UNFINISHED = ["OPEN", "IN_PROGRESS"] as const;
const SET_ASIDE = ["REJECTED", "DEFERRED"] as const;
const noOwner = (): Life => ({ ownerName: null });
const withEvidence = (_: TaskRow, { evidence }: Details): Partial<TaskRow> => ({ evidence });
const usesAttempt = ({ attempts }: TaskRow): Life => ({ ownerName: null, attempts: attempts + 1 });

const TAKEN_AWAY = { by: "anyone", tell: "always", sets: noOwner } as const;
const TAKEN_BACK = { from: ["IN_PROGRESS"], to: "OPEN", by: "mu", done: "taken back" } as const;

export const TASK_TRANSITIONS = [
  {
    event: "claim",
    from: UNFINISHED,
    to: "IN_PROGRESS",
    by: "anyone",
    done: "claimed",
    tell: "if busy",
    sets: (_, { ownerName }, now) => ({ ownerName, claimedAt: now, givenUp: 0, reminders: 0, apiErrors: 0 }),
  },
  { event: "release", from: ["IN_PROGRESS"], to: "OPEN", done: "released", ...TAKEN_AWAY, tell: "if busy" },
  { event: "close", from: UNFINISHED, to: "CLOSED", by: "its owner or the lead", done: "closed", sets: withEvidence },
  { event: "close", from: SET_ASIDE, to: "CLOSED", by: "the lead", done: "closed", sets: withEvidence },
  {
    event: "fail",
    from: UNFINISHED,
    to: "OPEN",
    by: "its owner or the lead",
    done: "given up",
    tell: "if busy",
    sets: ({ status, attempts }, { needsPerson }) => ({
      ownerName: null,
      attempts: attempts + Number(status === "IN_PROGRESS"),
      givenUp: 0,
      needsPerson,
    }),
  },
  { event: "open", from: ["IN_PROGRESS", "CLOSED", ...SET_ASIDE], to: "OPEN", done: "opened again", ...TAKEN_AWAY },
  { event: "reject", from: [...UNFINISHED, "CLOSED", "DEFERRED"], to: "REJECTED", done: "rejected", ...TAKEN_AWAY },
  { event: "defer", from: [...UNFINISHED, "CLOSED", "REJECTED"], to: "DEFERRED", done: "deferred", ...TAKEN_AWAY },
  { event: "delete", from: STATUSES, to: "deleted", by: "anyone", done: "deleted", tell: "always" },
  { event: "land again", from: ["OPEN"], to: "CLOSED", by: "anyone", done: "landed again" },
  {
    event: "land by hand",
    from: [...UNFINISHED, ...SET_ASIDE],
    to: "CLOSED",
    by: "anyone",
    done: "landed by hand",
    tell: "always",
  },
  { event: "tick in a plan", from: ["OPEN", "DEFERRED"], to: "CLOSED", by: "anyone", done: "ticked in its plan" },
  {
    event: "new attempts",
    from: ["OPEN"],
    to: "OPEN",
    by: "anyone",
    done: "given new attempts",
    sets: ({ lostBy }, { attempts }) => ({ attempts, givenUp: 0, lostBy }),
  },
  {
    event: "owner gone",
    ...TAKEN_BACK,
    sets: ({ ownerName }, { attempts }) => ({ ownerName: null, lostBy: ownerName, attempts }),
  },
  { event: "owner stopped", ...TAKEN_BACK, sets: (_, { attempts }) => ({ ownerName: null, attempts }) },
  { event: "host lost", ...TAKEN_BACK, tell: "always", sets: noOwner },
  { event: "work failed", from: ["CLOSED"], to: "OPEN", by: "mu", done: "sent back", sets: usesAttempt },
  {
    event: "out of attempts",
    from: ["OPEN"],
    to: "OPEN",
    by: "mu",
    done: "left to a person",
    sets: ({ lostBy }, { needsPerson }) => ({ givenUp: 1, needsPerson, lostBy }),
  },
  { event: "parts done", from: ["OPEN"], to: "CLOSED", by: "mu", done: "closed with its parts" },
] as const satisfies readonly Transition[];

export type TaskEvent = (typeof TASK_TRANSITIONS)[number]["event"];

function wrongStatus(task: TaskRow, done: string, caller: string): MusterError {
  const { name, status, ownerName } = task;
  if (isSetAside(task) && caller !== LEAD && done !== "claimed")
    return new MusterError("TaskStatusError", `${name} is ${status}, so it cannot be ${done}. Stop work on it`, [
      step("see why", `mu task show ${name}`),
      step("take another", "mu task claim --next"),
    ]);
  const owner = status === "IN_PROGRESS" ? ` with ${ownerName}` : "";
  return new MusterError("TaskStatusError", `${name} is ${status}${owner}, so it cannot be ${done}`, [
    status === "OPEN" ? step("claim it", `mu task claim ${name}`) : step("open it again", `mu task open ${name}`),
  ]);
}

/** The row of the table that allows this, or else an error that says how the task stands and what to do. */
export function checkMove(scope: Scope, task: TaskRow, event: TaskEvent, { force }: Details = {}): Transition {
  const { caller } = scope;
  const rows: Transition[] = TASK_TRANSITIONS.filter((row) => row.event === event);
  const row = rows.find(({ from }) => from.includes(task.status));
  if (!row || (row.by === "the lead" && caller !== LEAD)) throw wrongStatus(task, rows[0]?.done ?? event, caller);
  if (row.by !== "mu") refuseReviewer(scope, caller, task.name);
  const mayAct = force || caller === LEAD || (task.ownerName ?? caller) === caller;
  if (row.by !== "its owner or the lead" || mayAct) return row;
  throw new MusterError("TaskAlreadyOwnedError", `${task.name} is owned by ${task.ownerName}, not by ${caller}`, [
    step("see your own", "mu me tasks"),
    ...(event === "close" ? [step("close it anyway", `mu task close ${task.name} --force`)] : []),
  ]);
}

/** Changes a task's life, in the action that is open. Work that is no longer wanted is withdrawn in the same transaction. */
export function moveTask(scope: Scope, task: TaskRow, event: TaskEvent, details: Details = {}): TaskRow {
  const { store, caller } = scope;
  const { to, done, tell, sets } = checkMove(scope, task, event, details);
  if (tell && task.status === "IN_PROGRESS") {
    const why = event === "claim" ? `was given to ${details.ownerName}` : `was ${done}`;
    requestStop(scope, task, why, caller === task.ownerName ? "never" : tell);
  }
  const now = scope.now();
  if (to === "deleted") store.run("DELETE FROM tasks WHERE id = ?", task.id);
  else
    store.update("tasks", task, {
      status: to,
      lostBy: null,
      needsPerson: null,
      ...sets?.(task, details, now),
      updatedAt: now,
    });
  withdrawUnwanted(scope, task.id, `its task was ${done}`);
  return taskById(scope, task.id) ?? task;
}

/** For a task that a write from outside this table has left with a status that its other columns do not fit. */
export function clearStaleNeedsPerson(scope: Pick<Scope, "store">, task: TaskRow): void {
  if (task.status !== "OPEN" && task.needsPerson !== null) scope.store.update("tasks", task, { needsPerson: null });
}
