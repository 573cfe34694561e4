import type { Context } from "../context/context";
import type { Image } from "../store/rows";
import { requestStop } from "./stops";
import { addSubmission, deriveColumns, makeCurrent, moveSubmission, withdrawUnwanted } from "./submission-transitions";
import { IS_ON_ITS_WAY, isOnItsWay, type SubmissionRow, submissionsOf } from "./submissions";
import { type TaskRow, taskById } from "./task";
import { clearStaleNeedsPerson } from "./transitions";

// Undo, a restore, `mu sql` and a run of version 0.1 write tasks' rows whole, with no event. What they wrote is taken as
// intent, and the submissions are brought into line with it. No submission or ref is ever taken back.

/** The submission that a task's own columns name. Version 0.1 writes only those, so there may be none yet. */
function namedSubmission(context: Context, task: TaskRow): SubmissionRow | undefined {
  const { workCommit: commitId, workAgent: agentName, landing } = task;
  if (commitId === null) return undefined;
  const known = submissionsOf(context, task).findLast((each) => each.commitId === commitId);
  return known ?? addSubmission(context, task, landing ? "handed in" : "draft", { agentName, base: null, commitId });
}

/** A closed task whose row says that its work is waiting means that work to land, unless later work has. */
function queueAgain(context: Context, task: TaskRow, named: SubmissionRow): void {
  const since = submissionsOf(context, task).filter(({ number }) => number >= named.number);
  if (since.some(({ state }) => state === "landed") || isOnItsWay(named)) return;
  // A task's `landing` follows its last hand-in, so any other comes back under a new number.
  const isLastHandIn = since.findLast(({ isHandedIn }) => isHandedIn)?.id === named.id;
  if (!isLastHandIn) return void addSubmission(context, task, "handed in", { ...named, reason: null });
  makeCurrent(context, task.id, named, `submission ${named.number} took its place again`);
  moveSubmission(context, named, "queue again");
}

/** Takes over what version 0.1 has recorded of a landing. */
function adoptVerdict(context: Context, task: TaskRow, named: SubmissionRow): void {
  const { landing, status, landedFrom, landedTo } = task;
  if (!isOnItsWay(named)) return;
  if (landing === "failed" && status !== "CLOSED") moveSubmission(context, named, "fail");
  if (landing === "landed")
    moveSubmission(context, named, named.state === "in_review" ? "land by hand" : "land", { landedFrom, landedTo });
}

function align(context: Context, taskId: number, reason: string, isFromOldVersion: boolean): void {
  const task = taskById(context, taskId);
  const named = task && namedSubmission(context, task);
  if (task && named && isFromOldVersion) adoptVerdict(context, task, named);
  if (task?.status === "CLOSED" && task.landing === "pending" && named) queueAgain(context, task, named);
  withdrawUnwanted(context, taskId, reason);
  deriveColumns(context, taskId);
  if (task) clearStaleNeedsPerson(context, task);
}

/** For a task whose work version 0.1 may have recorded: in an export, or from a run that outlived the upgrade. */
export const adoptOldWork = (context: Context, taskId: number): void =>
  context.store.write(() => align(context, taskId, "its task is not closed", true));

const AT_ODDS = `
  SELECT task_id FROM submissions s LEFT JOIN tasks t ON t.id = task_id WHERE ${IS_ON_ITS_WAY}
    AND (t.status IS NOT 'CLOSED' OR t.landing IS NOT 'pending' OR t.work_commit IS NOT s.commit_id) AND s.landed_to IS NULL
  UNION SELECT id FROM tasks t INDEXED BY tasks_to_land WHERE landing = 'pending'
    AND NOT EXISTS (SELECT 1 FROM submissions WHERE task_id = t.id AND ${IS_ON_ITS_WAY})`;

/** For reconcile: repairs the tasks whose rows and submissions disagree on whether work is on its way. */
export function repairInconsistentTasks(context: Context): void {
  for (const taskId of context.store.column<number>(AT_ODDS)) adoptOldWork(context, taskId);
}

const REWRITTEN = `SELECT * FROM (SELECT row_id, before, min(id) FROM changes WHERE id > ? AND +table_name = 'tasks' GROUP BY +row_id)
  WHERE before ->> 'status' = 'IN_PROGRESS' OR EXISTS (SELECT 1 FROM submissions WHERE task_id = row_id)
    OR EXISTS (SELECT 1 FROM tasks WHERE id = row_id
      AND (status = 'IN_PROGRESS' OR coalesce(work_commit, landing, needs_person) IS NOT NULL))`;

/** Does a write of whole rows, in the action that is open, and then all that follows from it. `cause` completes "its task was …". */
export function rewriteRows<Result>(context: Context, cause: string, write: () => Result): Result {
  const { store } = context;
  const lastChange = store.number("SELECT max(id) FROM changes");
  const result = write();
  const givenBack: TaskRow[] = [];
  for (const { rowId, before } of store.all<{ rowId: number; before: string | null }>(REWRITTEN, lastChange)) {
    const [was, now] = [JSON.parse(before ?? "{}") as Image, taskById(context, rowId)];
    const isKept = was.status === now?.status && now?.ownerName === was.owner_name;
    if (now?.status === "IN_PROGRESS" && !isKept) givenBack.push(now);
    if (was.status === "IN_PROGRESS" && !isKept) {
      const task = {
        id: rowId,
        workstreamId: Number(was.workstream_id),
        name: String(was.name),
        ownerName: String(was.owner_name),
      };
      requestStop(context, task, `was ${cause}`, "if busy");
    }
    align(context, rowId, `its task was ${cause}`, false);
  }
  // These come last, since a claim counts as settled once its stop is done.
  for (const task of givenBack) requestStop(context, task, "was given back", "never");
  return result;
}
