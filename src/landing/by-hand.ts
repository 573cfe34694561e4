import { MusterError, step } from "../base/errors";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { closeFinishedGroups } from "../tasks/groups";
import { moveSubmission } from "../tasks/submission-transitions";
import { currentSubmission, type SubmissionRow } from "../tasks/submissions";
import { findTask, type TaskRow } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { saveClaims } from "./drafts";
import type { Landing } from "./landing";
import { markSubmissionsLanded } from "./verdict";

function submissionToMark(scope: Scope, task: TaskRow): SubmissionRow {
  const submission = currentSubmission(scope, task);
  if (submission) return submission;
  throw new MusterError(
    "TaskStatusError",
    `${task.name} is ${task.status} with no work saved, so none can have been landed`,
    [step("if it is done all the same", `mu task close ${task.name}`)],
  );
}

/** Records that a person has put a task's work on the target. mu takes their word, and keeps the work's ref in case. */
export async function landByHand(scope: Scope, reference: string, { dryRun }: { dryRun?: boolean }): Promise<Landing> {
  const found = findTask(scope, reference);
  const { name, status, ownerName } = found;
  const landing: Landing = { name, outcome: "empty", commits: [], files: [], output: "It counts as landed by hand" };
  if (status === "IN_PROGRESS" && ownerName) await saveClaims(scope, ownerName, "it was to be landed by hand", [found]);
  const work = submissionToMark(scope, found);
  if (work.state === "landed") return { ...landing, output: "" };
  if (dryRun) return { ...landing, output: "It would count as landed by hand" };
  await markSubmissionsLanded(scope, [work]);
  act(scope, () => {
    const task = findTask(scope, reference);
    const submission = submissionToMark(scope, task);
    logEvent(scope, "work.landed_by_hand", `${name} was landed by hand`, { task: name, number: submission.number });
    moveSubmission(scope, submission, "land by hand", { reason: `${scope.caller} put it on the target by hand` });
    if (task.status !== "CLOSED") {
      moveTask(scope, task, "land by hand");
      logEvent(scope, "task.closed", `Closed ${name}, which was landed by hand`, { task: name, owner: task.ownerName });
    }
    closeFinishedGroups(scope, task);
  });
  return landing;
}
