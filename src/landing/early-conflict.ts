import type { Scope } from "../context/context";
import { act } from "../journal/act";
import { mergeOf } from "../tasks/merges";
import { reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { submissionUnderneath } from "../tasks/submissions-by-commit";
import { taskById } from "../tasks/task";
import { tipAt } from "../vcs/merge";
import { targetTip } from "../workspaces/target";
import { buildCandidate } from "./candidate";
import { findDestination, tipOf } from "./destination";
import { unlandedBlockers } from "./queue";
import { logLanding, sendBack } from "./verdict";
import { workOf } from "./work";

/** Sends work in review back if it conflicts with the target, since it would have to be judged again once mended. */
export async function sendBackIfInConflict(scope: Scope, submission: SubmissionRow): Promise<void> {
  const task = taskById(scope, submission.taskId);
  // Work that stands on other work may fit once that has landed.
  if (!task || unlandedBlockers(scope, task, []).length > 0 || submissionUnderneath(scope, submission)) return;
  if (submission.base === (await targetTip(scope))) return;
  const [to, work] = await Promise.all([findDestination(scope), workOf(scope, submission)]);
  const onto = await tipAt(to.gitStore, await tipOf(to));
  // The landing itself gives the warnings.
  const quiet = { ...scope, warn() {} };
  const cargo = { name: task.name, work, merge: mergeOf(scope, task) };
  const built = await buildCandidate(quiet, to, cargo, onto, { dryRun: true, mayDeleteMost: true });
  if (!("outcome" in built) || built.outcome !== "conflict") return;
  act(scope, () => {
    const now = taskById(scope, task.id);
    if (!now || reloadSubmission(scope, submission).state !== "in_review") return;
    logLanding(scope, built, { task: now.name, number: submission.number });
    sendBack(scope, to, now, submission, built);
  });
}
