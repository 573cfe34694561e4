import { MusterError, step } from "../base/errors";
import { listSome, oneLine } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { addSubmission } from "../tasks/submission-transitions";
import { heldBackIn, type SubmissionRow, submissionsOf } from "../tasks/submissions";
import { findTask, type TaskRow } from "../tasks/task";
import { changesBetween } from "../vcs/changes";
import { commitTree } from "../vcs/git";
import { withPathsOf } from "../vcs/scratch-index";
import { holdCommits } from "../workspaces/held-commits";
import { examineWork } from "./flags";
import { withLandingLock } from "./landing-lock";
import { projectGitStore, workOf } from "./work";

interface Held {
  task: TaskRow;
  current: SubmissionRow;
  /** The last submission that held something back, which may be an earlier attempt's. */
  holder: SubmissionRow;
}

function findHeld(scope: Scope, reference: string): Held {
  const task = findTask(scope, reference);
  const { name, status } = task;
  const all = submissionsOf(scope, task);
  const current = all.find(({ isCurrent }) => isCurrent);
  const holder = all.findLast((each) => heldBackIn(each).length > 0);
  if (!current || !holder)
    throw new MusterError("UsageError", `Nothing of ${name} was held back`, [step("land it", `mu land ${name}`)]);
  if (status !== "CLOSED" || current.state === "withdrawn")
    throw new MusterError("TaskStatusError", `${name} is ${status} with no work handed in, so nothing of it can land`, [
      step("hand its work in", `${status === "CLOSED" ? `mu task open ${name} && ` : ""}mu task close ${name}`),
    ]);
  return { task, current, holder };
}

async function submit(scope: Scope, { task, current, holder }: Held): Promise<void> {
  const [gitStore, paths, work] = [projectGitStore(scope), heldBackIn(holder), await workOf(scope, current)];
  const tree = await withPathsOf(gitStore, work.commit, holder.source ?? holder.commitId, paths);
  const commit = await commitTree(gitStore, { tree, parents: [work.commit], message: oneLine(task.title) });
  const base = current.state === "landed" ? work.commit : work.base;
  await holdCommits(scope, gitStore, [
    ["base", base],
    ["submitted", commit],
  ]);
  const changes = await changesBetween(gitStore, base, commit);
  const examined = await examineWork(scope.workstream, gitStore, { base, commit }, changes);
  act(scope, () => {
    const { name } = findHeld(scope, task.name).task;
    logEvent(scope, "work.held_back_submitted", `Handed in what ${name} held back: ${listSome(paths)}`, { task: name });
    const { agentName, isSandboxed } = current;
    addSubmission(scope, task, "handed in", { ...examined, agentName, isSandboxed, base, commitId: commit });
  });
}

/** Hands in each task's work again, with the leftovers that were held back from it. */
export async function submitHeldBack(
  scope: Scope,
  references: string[],
  { dryRun, byHand }: { dryRun?: boolean; byHand?: boolean },
): Promise<void> {
  if (references.length === 0 || dryRun || byHand)
    throw new MusterError("UsageError", "--held-back needs the names of tasks, and takes no --dry-run or --by-hand", [
      step("see what one held back", "mu task show <task>"),
      step("land that", "mu land <task> --held-back"),
    ]);
  await withLandingLock(scope, async () => {
    for (const held of references.map((reference) => findHeld(scope, reference))) await submit(scope, held);
  });
}
