import { MusterError } from "../base/errors";
import { listSome, oneLine } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { watchCommits } from "../store/commit-signal";
import { withLock } from "../store/lock";
import { blockersOf } from "../tasks/edges";
import { moveSubmission, recordMove } from "../tasks/submission-transitions";
import { currentSubmission, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { submissionUnderneath } from "../tasks/submissions-by-commit";
import { lookUpTask, type TaskRow, taskById } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { type Attempt, attemptLanding, type Destination, type Landing, type LandOptions } from "./attempt";
import { finishAbandoned, recordVerdict } from "./verdict";
import { workOf } from "./work";

export interface Turn extends LandOptions, Pick<Attempt, "after" | "mayDeleteMost"> {
  /** In a dry run: the tasks whose work would have landed by now. */
  wouldLand?: Set<string>;
  /** Whether someone named the task, which is how work that failed gets another try as it is. */
  isNamed?: boolean;
}

const nothing = (name: string, outcome: Landing["outcome"], output = ""): Landing => ({
  name,
  outcome,
  commits: [],
  files: [],
  output,
});

/** One landing at a time, for as long as those ahead may take. */
export const withLandingLock = <Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> =>
  withLock(lockPath(scope, "landing"), work, { timeoutMs: Infinity, signal: scope.signal });

const heldBack = (name: string, { reason }: SubmissionRow): Landing =>
  nothing(name, "blocked", `Not landed, because ${reason ?? "its task was changed meanwhile"}`);

const buildsOn = (name: string, ahead: TaskRow[]): Landing =>
  nothing(name, "blocked", `It builds on work that has not landed: ${listSome(ahead.map((each) => each.name))}`);

/** The task whose work lay in the workspace when this began, if that is still on its way. */
function taskUnderneath(scope: Scope, submission: SubmissionRow): TaskRow | undefined {
  const underneath = submissionUnderneath(scope, submission);
  return underneath && taskById(scope, underneath.taskId);
}

async function attempt(
  scope: Scope,
  to: Destination,
  task: TaskRow,
  submission: SubmissionRow,
  turn: Turn,
): Promise<Landing> {
  const onMove: Attempt["onMove"] = (move) => {
    if (!turn.dryRun && !recordMove(scope, submission, move)) throw new MusterError("InterruptedError", "Withdrawn");
  };
  const work = { ...(await workOf(scope, submission)), title: oneLine(task.title) };
  const landing = { name: task.name, ...(await attemptLanding(scope, to, { ...turn, name: task.name, work, onMove })) };
  const underneath = landing.outcome === "conflict" ? taskUnderneath(scope, submission) : undefined;
  // The conflict may go once that has landed. If that itself waits for this task, it never will.
  const mayLandFirst =
    underneath && !turn.wouldLand?.has(underneath.name) && unlandedBlockers(scope, underneath, turn).length === 0;
  return mayLandFirst ? buildsOn(task.name, [underneath]) : landing;
}

const unlandedBlockers = (scope: Scope, task: TaskRow, { wouldLand }: Turn): TaskRow[] =>
  blockersOf(scope, task).filter(
    ({ name, landing }) => (landing === "pending" || landing === "failed") && !wouldLand?.has(name),
  );

/** Does the work with a signal that also ends it, and so its gate, as soon as the submission is withdrawn. */
async function unlessWithdrawn(
  scope: Scope,
  submission: SubmissionRow,
  work: (scope: Scope) => Promise<Landing>,
): Promise<Landing | undefined> {
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(scope.signal ? [scope.signal] : [])]);
  const watch = async (): Promise<void> => {
    for await (const _ of watchCommits(scope.store.path, { signal }))
      if (reloadSubmission(scope, submission).state !== "gating") stop.abort();
  };
  // It ends only by being aborted.
  const watching = watch().catch(() => {});
  try {
    return await work({ ...scope, signal });
  } catch (error) {
    if (error instanceof MusterError && error.name === "InterruptedError" && !scope.signal?.aborted) return undefined;
    throw error;
  } finally {
    stop.abort();
    await watching;
  }
}

/** Takes the submission out of the queue, unless its task has changed since it was looked at. */
function startTurn(scope: Scope, task: TaskRow, submission: SubmissionRow): boolean {
  return act(scope, () => {
    const now = taskById(scope, task.id);
    const { state, isCurrent } = reloadSubmission(scope, submission);
    if (now?.status !== task.status || state !== submission.state || !isCurrent) return false;
    if (state === "failed") {
      logEvent(scope, "task.closed", `Closed ${task.name}, to land its work as it is`, {
        task: task.name,
        owner: null,
      });
      moveSubmission(scope, submission, "queue again");
      moveTask(scope, now, "land again");
    }
    moveSubmission(scope, submission, "start landing");
    return true;
  });
}

export function landTask(scope: Scope, to: Destination, name: string, turn: Turn): Promise<Landing> {
  return withLandingLock(scope, async () => {
    const finished = (await finishAbandoned(scope)).find((landing) => landing.name === name);
    if (finished) return finished;
    const task = lookUpTask(scope, name);
    if (!task) return nothing(name, "blocked", "Not landed, because its task was deleted");
    const submission = currentSubmission(scope, task);
    const isRetry = turn.isNamed && task.status === "OPEN" && submission?.state === "failed";
    if (!submission || (task.status === "CLOSED" && submission.state !== "queued")) return nothing(name, "empty");
    if (submission.state !== "queued" && !isRetry) return heldBack(name, submission);
    const ahead = unlandedBlockers(scope, task, turn);
    if (ahead.length > 0) return buildsOn(name, ahead);
    if (turn.dryRun) return attempt(scope, to, task, submission, turn);

    try {
      const landing =
        startTurn(scope, task, submission) &&
        (await unlessWithdrawn(scope, submission, (own) => attempt(own, to, task, submission, turn)));
      const stands = landing && (await recordVerdict(scope, to, submission, landing));
      return stands ? landing : heldBack(name, reloadSubmission(scope, submission));
    } finally {
      // If this fails too, the next reconcile does it.
      await finishAbandoned(scope).catch(() => {});
    }
  });
}
