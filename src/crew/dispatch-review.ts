import { adapterNamed } from "../adapters/registry";
import { type AgentRow, findLiveAgent, lifeLock } from "../agents/agent";
import { MusterError } from "../base/errors";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { diffOf } from "../landing/diff";
import { workOf } from "../landing/work";
import { enqueue, pushQueue } from "../messages/send";
import { MOST_DIFF_CHARACTERS, type ShownDiff, writeReviewBrief } from "../prompts/review";
import { withLock } from "../store/lock";
import { holdOn, reviewSettingsOf } from "../tasks/review-holds";
import { openReviewOf, type ReviewRow } from "../tasks/reviews";
import { currentSubmission, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { findTask } from "../tasks/task";
import { catchUp } from "../workspaces/catch-up";
import { startOver } from "../workspaces/reset";
import { withWorkspace } from "../workspaces/workspace";
import { refuseIfPaused } from "../workstreams/pause";
import { restartAgent } from "./restart";

export async function showDiff(scope: Scope, name: string, { number }: SubmissionRow): Promise<ShownDiff> {
  const { diff } = await diffOf(scope, name, { number });
  if (diff.length <= MOST_DIFF_CHARACTERS) return { text: diff, isWhole: true };
  const lines = (await diffOf(scope, name, { number, stat: true })).diff.split("\n");
  return {
    text: (lines.length > 200 ? [...lines.slice(0, 200), "…", lines.at(-1)] : lines).join("\n"),
    isWhole: false,
  };
}

/** mu knows no command that clears the context of a program with no adapter, so that is started again. */
export async function restartIfUnclearable(scope: Scope, { name, adapter, promptedAt }: AgentRow): Promise<void> {
  if (!adapterNamed(adapter) && promptedAt !== null)
    await restartAgent(scope, name, { fresh: true, takesNoTask: true });
}

function checkOut(scope: Scope, agentName: string, submission: SubmissionRow): Promise<void> {
  return withWorkspace(scope, agentName, async (workspace) => {
    const { base, commit } = await workOf(scope, submission);
    const reset = await startOver(scope, workspace, base, commit, "its agent was given other work to review");
    // It is saved already, so the next reset has nothing to rescue.
    const pinned = scope.store.update("workspaces", reset, { lastPin: commit, lastHead: commit });
    await catchUp(scope, pinned, commit, workspace.lastPin).catch((error) => {
      // The submission itself may be what breaks the set-up.
      if (!(error instanceof MusterError && error.name === "SetupFailedError")) throw error;
      scope.warn(error.message);
    });
  });
}

const awaitsReviewer = (scope: Scope, submission: SubmissionRow): boolean =>
  submission.state === "in_review" &&
  holdOn(scope, submission)?.awaits === "reviewer" &&
  !openReviewOf(scope, submission);

/** Puts a task's work in a reviewer's folder, then opens the review and briefs it in one transaction. */
export async function handOverReview(scope: Scope, taskName: string, agentName: string): Promise<void> {
  const submission = currentSubmission(scope, findTask(scope, taskName));
  if (!submission || !awaitsReviewer(scope, submission)) return;
  const [diff] = await Promise.all([
    showDiff(scope, taskName, submission),
    checkOut(scope, agentName, submission),
    restartIfUnclearable(scope, findLiveAgent(scope, agentName)),
  ]);
  await withLock(lifeLock(scope, agentName), async () => {
    const agent = findLiveAgent(scope, agentName);
    const message = scope.store.write(() => {
      refuseIfPaused(scope, "no review is handed out");
      if (!awaitsReviewer(scope, reloadSubmission(scope, submission))) return undefined;
      const { id: submissionId, workstreamId, number } = submission;
      const setting = reviewSettingsOf(scope, workstreamId).reviewer;
      const fields = { workstreamId, submissionId, reviewer: agentName, setting, startedAt: scope.now() };
      scope.store.insert<ReviewRow>("reviews", fields);
      const data = { task: taskName, number, agent: agentName };
      logEvent(scope, "review.started", `${agentName} reviews the work of ${taskName}`, data);
      const brief = writeReviewBrief(scope, agent, { task: findTask(scope, taskName), submission, diff });
      return enqueue(scope, agent, brief, { fresh: agent.promptedAt !== null });
    });
    if (message) await pushQueue(scope, agent, message);
  });
}
