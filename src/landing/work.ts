import { oneLine } from "../base/text";
import type { Scope } from "../context/context";
import { mergeOf } from "../tasks/merges";
import { settledClaimsOf } from "../tasks/queries";
import type { NewSubmission } from "../tasks/submission-transitions";
import { type SubmissionRow, unlandedSubmission } from "../tasks/submissions";
import { type TaskRow, taskById } from "../tasks/task";
import type { Inspection } from "../vcs/backend";
import { backendsFor } from "../vcs/backends";
import { changedFiles, commitTree, isAncestor, mergeBase, treeOf } from "../vcs/git";
import { applyDifference } from "../vcs/merge";
import type { RepoLocation } from "../vcs/run";
import { commitAllFiles } from "../workspaces/commit-files";
import { findWorkOn } from "../workspaces/find-work";
import { handOverFor, lastSaveOf } from "../workspaces/hand-over";
import { followRewrite, holdCommits } from "../workspaces/held-commits";
import { projectOf } from "../workspaces/project-of";
import { targetTip, upstreamOf } from "../workspaces/target";
import { findBase, type Work } from "../workspaces/work-base";
import { gitStoreOf, inspect, type WorkspaceRow } from "../workspaces/workspace";
import { examineWork } from "./flags";
import { type Trimmed, trimWork } from "./trim/trim";

export const projectGitStore = (scope: Scope): RepoLocation =>
  backendsFor(projectOf(scope))[0].gitStore(projectOf(scope));

/** A submission's base and commit. Where version 0.1 recorded no base, it is found from the target's history. */
export async function workOf(scope: Scope, { base, commitId: commit, taskId }: SubmissionRow): Promise<Work> {
  const gitStore = projectGitStore(scope);
  if (base !== null) {
    const [from = base, to = commit] = await followRewrite(scope, gitStore, [base, commit]);
    return { base: from, commit: to };
  }
  const tip = (await targetTip(scope)) ?? "HEAD";
  const task = taskById(scope, taskId);
  const start = (task?.workCommit === commit && task.workPrior) || (await mergeBase(gitStore, tip, commit));
  return { base: await findBase(gitStore, { commit: start ?? tip }, commit, tip), commit };
}

/** What a workspace holds for a task. */
export interface Holding {
  seen: Inspection;
  /** A commit of all its files. */
  files: string;
  /** Undefined when it has changed nothing. */
  work: Work | undefined;
  trimmed: Trimmed;
}

/** False when the agent has moved on to another task since this one's work was saved, as after an undo of its close. */
export function holdsTask(scope: Scope, { agentName }: WorkspaceRow, task: Pick<TaskRow, "id">): boolean {
  const savedAt = unlandedSubmission(scope, task)?.createdAt ?? Infinity;
  const claimedAt = Math.max(savedAt, taskById(scope, task.id)?.claimedAt ?? 0);
  return !settledClaimsOf(scope, agentName).some(
    (other) => other.id !== task.id && (other.claimedAt ?? 0) >= claimedAt,
  );
}

/** Whether a commit has some work in it, as it was or with changes on top. */
async function carries(gitStore: RepoLocation, commit: string, work: Work): Promise<boolean> {
  const tree = await treeOf(gitStore, commit);
  const again = await applyDifference(gitStore, tree, work.base, work.commit);
  return again.conflicts !== undefined || again.tree === tree;
}

/** For a workspace that takes on a task with no claim or dispatch, either of which would bring its earlier work in. */
export async function warnOfMissingWork(
  scope: Scope,
  workspace: WorkspaceRow,
  task: Pick<TaskRow, "id" | "name">,
): Promise<void> {
  const earlier = unlandedSubmission(scope, task);
  if (!earlier || (earlier.source ?? earlier.commitId) === workspace.lastPin) return;
  const files = await commitAllFiles(scope, workspace, await inspect(scope, workspace));
  if (await carries(gitStoreOf(scope, workspace), files, await workOf(scope, earlier))) return;
  scope.warn(
    `${task.name} has earlier work, which is not in the workspace of ${workspace.agentName}, so new work from there replaces it. See it with: mu diff ${task.name} --number ${earlier.number}`,
  );
}

/** For a task that its agent comes back to after another: its earlier work, where that lies under `base`. */
async function earlierPart(
  scope: Scope,
  workspace: WorkspaceRow,
  taskId: number,
  base: string,
): Promise<Work | undefined> {
  const earlier = unlandedSubmission(scope, { id: taskId });
  if (earlier?.agentName !== workspace.agentName || !workspace.lastPin) return undefined;
  // Work that was saved just as the workspace had it goes on from its own base. Work that was joined cannot.
  if (lastSaveOf(scope, workspace, taskId)) return undefined;
  const first = await workOf(scope, earlier);
  return (await carries(gitStoreOf(scope, workspace), base, first)) ? first : undefined;
}

/** Both parts as one piece of work, or the second alone where they collide. */
async function joinParts(gitStore: RepoLocation, first: Work, second: Work, title: string): Promise<Work> {
  const joined = await applyDifference(gitStore, await treeOf(gitStore, first.commit), second.base, second.commit);
  if (joined.conflicts) return second;
  const commit = await commitTree(gitStore, { tree: joined.tree, parents: [first.commit], message: title });
  return { base: first.base, commit };
}

/** Finds a task's work in a workspace, and changes nothing there. Half-done merges and rebases are passed over. */
export async function readHolding(
  scope: Scope,
  workspace: WorkspaceRow,
  task: Pick<TaskRow, "id" | "title">,
): Promise<Holding> {
  const [gitStore, title] = [gitStoreOf(scope, workspace), oneLine(task.title)];
  const [seen, tip] = await Promise.all([inspect(scope, workspace), targetTip(scope)]);
  const files = seen.midwayFrom ?? (await commitAllFiles(scope, workspace, seen, title));
  const upstream = upstreamOf(workspace, tip);
  const now = { head: seen.midwayFrom ?? seen.head, files };
  const latest = await findWorkOn(scope, workspace, handOverFor(scope, workspace, task.id), now, upstream);
  const first = await earlierPart(scope, workspace, task.id, latest.base);
  let whole = latest;
  if (first && (await changedFiles(gitStore, latest.base, files)).length > 0)
    whole = await joinParts(gitStore, first, latest, title);
  else if (first && workspace.lastTaskId === task.id) whole = first;
  const trimmed = await trimWork(scope, workspace, seen, whole, upstream);
  // A conflict with no markers, as over a deleted file, may be rightly resolved by leaving all as it is.
  const merge = mergeOf(scope, task);
  const hasWork =
    trimmed.changes.length + trimmed.heldBack.length > 0 ||
    (merge !== undefined && (await isAncestor(gitStore, merge.commitId, files)));
  return { seen, files, trimmed, work: hasWork ? trimmed.work : undefined };
}

/** Puts a holding's work under refs, which comes before any row names it, and gives the submission to make of it. */
export async function holdWork(
  scope: Scope,
  workspace: WorkspaceRow,
  { files, trimmed: { work, source, heldBack, changes } }: Holding,
): Promise<NewSubmission> {
  // What else was left out is nobody's work, and needs no rescue.
  const kind = source && heldBack.length === 0 ? "base" : "submitted";
  await holdCommits(scope, gitStoreOf(scope, workspace), [
    ["base", work.base],
    ["submitted", work.commit],
    [kind, files],
    [kind, source ?? files],
  ]);
  const { agentName, isSandboxed } = workspace;
  const examined = await examineWork(scope.workstream, gitStoreOf(scope, workspace), work, changes);
  return {
    ...examined,
    agentName,
    isSandboxed,
    base: work.base,
    commitId: work.commit,
    source,
    heldBack: JSON.stringify(heldBack),
  };
}

/** Notes that the workspace's next work begins here, in the transaction that records the submission. */
export function markSaved(scope: Scope, workspace: WorkspaceRow, taskId: number, { seen, files }: Holding): void {
  scope.store.update("workspaces", workspace, {
    lastPin: files,
    lastHead: seen.midwayFrom ?? seen.head,
    lastTaskId: taskId,
  });
}
