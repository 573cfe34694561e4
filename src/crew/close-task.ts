import { type ErrorName, MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import { listSome } from "../base/text";
import { localName, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { diffOf } from "../landing/diff";
import { canSubmit, saveStoppedWork } from "../landing/drafts";
import { checkJjView } from "../landing/jj-view";
import { findScaffolds, refuseInner } from "../landing/trim/pointers";
import { describeHeldBack, warnOfTrimming } from "../landing/trim/warnings";
import { type Holding, holdsTask, holdWork, markSaved, readHolding, warnOfMissingWork } from "../landing/work";
import { covers } from "../tasks/files";
import { insertNote } from "../tasks/notes";
import { claimsOf } from "../tasks/queries";
import { type CloseOptions, type Closing, checkClose, closeTask } from "../tasks/status";
import { unlandedSubmission } from "../tasks/submissions";
import { findTask, isSetAside, lookUpTask, type Task, type TaskRow } from "../tasks/task";
import { failedInWorkspace } from "../workspaces/failures";
import { backendOf, findWorkspace, lookUpWorkspace, type WorkspaceRow, withWorkspace } from "../workspaces/workspace";
import { runCheck } from "./run-check";
import { carryOutStops, relyingOn } from "./stops";

export interface FinishedTask extends Closing {
  /** The files that were not committed, and land all the same. */
  leftovers: string[];
  /** Those that look like keys or build output, which are saved and do not land. */
  heldBack: string[];
  /** The files that it changed beyond its `files`. */
  outsideFiles: string[];
  /** Whether its work needs an approval before it can land. */
  isInReview: boolean;
}

type Closed = Closing & Partial<Pick<FinishedTask, "leftovers" | "heldBack">>;

const REFUSALS: ErrorName[] = ["TaskStatusError", "TaskAlreadyOwnedError", "TaskNotFoundError"];

/** Runs the task's check, hands in its work, and closes it. The steps follow in the order in which they are taken. */
export async function finishTask(scope: Scope, reference: string, options: CloseOptions): Promise<FinishedTask> {
  const closing = await checkAndClose(scope, reference, options).catch(async (error) => {
    if (error instanceof MusterError && REFUSALS.includes(error.name)) await saveRefusedWork(scope, reference);
    throw error;
  });
  const task = lookUpTask(scope, closing.task.name);
  const isInReview = task !== undefined && unlandedSubmission(scope, task)?.state === "in_review";
  const outsideFiles = closing.changed ? await noteOutsideFiles(scope, closing.task) : [];
  return { leftovers: [], heldBack: [], ...closing, outsideFiles, isInReview };
}

async function checkAndClose(scope: Scope, reference: string, options: CloseOptions): Promise<Closed> {
  await carryOutStops(scope, relyingOn(scope, localName(scope, reference), scope.caller));
  const task = findTask(scope, reference);
  // In the sandbox, --force does not reach another agent's task, and so its workspace.
  const isAnothers = scope.isRelayed && (task.ownerName ?? scope.caller) !== scope.caller;
  const unchanged = checkClose(scope, task, isAnothers ? { ...options, force: false } : options);
  if (unchanged) return unchanged;
  const workspace = workspaceFor(scope, task);
  if (!(options.force && scope.caller === LEAD)) await runCheck(scope, task, workspace);
  if (!workspace || isSetAside(task) || !canSubmit(scope, workspace) || !holdsTask(scope, workspace, task))
    return closeWithEarlierWork(scope, reference, options);
  return withWorkspace(scope, workspace.agentName, async (current) => {
    if (current.stoppedTaskId !== task.id) await saveStoppedWork(scope, current);
    return closeWithWorkIn(scope, findWorkspace(scope, current.agentName), task, options);
  }).catch(failedInWorkspace(scope, workspace.agentName, `close ${task.name}`, ["task", "close", task.name]));
}

/** The workspace that has the task's work: its owner's, else the caller's, else the one that an earlier attempt used. */
function workspaceFor(scope: Scope, task: TaskRow): WorkspaceRow | undefined {
  const earlier = task.workAgent === null ? undefined : lookUpWorkspace(scope, task.workAgent);
  const isBusyElsewhere = (name: string): boolean => claimsOf(scope, name).length > 0;
  if (task.ownerName) return lookUpWorkspace(scope, task.ownerName);
  if (scope.caller !== LEAD && !isBusyElsewhere(scope.caller)) return lookUpWorkspace(scope, scope.caller);
  const isStillThere = earlier?.lastTaskId === task.id && (earlier.stoppedTaskId ?? task.id) === task.id;
  return isStillThere && !isBusyElsewhere(earlier.agentName) ? earlier : undefined;
}

/** Makes a submission of what the workspace holds, and closes the task with it. The caller holds the workspace's lock. */
async function closeWithWorkIn(
  scope: Scope,
  workspace: WorkspaceRow,
  task: TaskRow,
  options: CloseOptions,
): Promise<Closed> {
  const holding = await readHolding(scope, workspace, task);
  await checkCanHandIn(scope, task, workspace, holding, options);
  if (holding.work && task.status === "OPEN") await warnOfMissingWork(scope, workspace, task);
  const work = holding.work && (await holdWork(scope, workspace, holding));
  const { leftovers, heldBack } = holding.trimmed;
  return act(scope, () => {
    // The task may have been closed, or taken away, while git was at work.
    const now = findTask(scope, task.name);
    const holdsEarlier = workspace.lastTaskId === task.id;
    if (now.status === "CLOSED" || isSetAside(now)) return closeWithEarlierWork(scope, task.name, options);
    const dropsEarlier = unlandedSubmission(scope, now) !== undefined;
    const closing =
      work || holdsEarlier
        ? closeTask(scope, task.name, options, { work, dropsEarlier })
        : closeWithEarlierWork(scope, task.name, options);
    if (!closing.changed) return closing;
    if (work) markSaved(scope, workspace, task.id, holding);
    scope.store.update("workspaces", workspace, { stoppedTaskId: null });
    if (heldBack.length > 0) {
      insertNote(scope, now, describeHeldBack(task.name, heldBack));
      logEvent(scope, "work.held_back", `${task.name}: ${describeHeldBack(task.name, heldBack)}`, { task: task.name });
    }
    return { ...closing, leftovers, heldBack };
  });
}

/** Refuses a workspace that is in the middle of something, or whose inner repositories would not land whole. */
async function checkCanHandIn(
  scope: Scope,
  { name }: TaskRow,
  workspace: WorkspaceRow,
  { seen, trimmed }: Holding,
  { force }: CloseOptions,
): Promise<void> {
  const { agentName } = workspace;
  checkJjView(scope, name, agentName, seen);
  if (seen.midwayFrom) {
    throw new MusterError(
      "MergeConflictError",
      `The workspace of ${agentName} is in the middle of a rebase or merge: finish or abort that first`,
      (workspace.isSandboxed || workspace.host !== null) && !scope.isRelayed
        ? [step("see where it stands", `mu agent read ${agentName}`)]
        : [step("see where it stands", `git -C "$(mu workspace path ${agentName})" status`)],
    );
  }
  const { badPointers } = trimmed;
  const uncommitted = seen.nested.filter(
    (each) => seen.changed.includes(each) && !badPointers.some((bad) => bad.path === each),
  );
  const inner = [...badPointers, ...(await findScaffolds(scope, workspace, uncommitted))];
  if (inner.length > 0 && !force) throw refuseInner(name, inner, backendOf(workspace).tracksByItself === true);
  if (uncommitted.length > 0)
    scope.warn(
      `Changes inside ${listSome(uncommitted)} belong to a repository of their own, and do not land with ${name}`,
    );
  warnOfTrimming(scope, trimmed);
}

/** With no new work, a close hands in what the task has from before, unless that was set aside with the task. */
function closeWithEarlierWork(scope: Scope, reference: string, options: CloseOptions): Closing {
  return act(scope, () => {
    const task = findTask(scope, reference);
    const earlier = unlandedSubmission(scope, task);
    if (!earlier || !isSetAside(task))
      return closeTask(scope, reference, options, { work: earlier && { ...earlier, reason: null } });
    const { name, status } = task;
    scope.warn(
      `${name} was ${status}, so its work does not land. To land it: mu task open ${name} && mu task close ${name}`,
    );
    return closeTask(scope, reference, options, {});
  });
}

/** A refused close may be how an agent learns that its task was taken away. What it has written since then is saved. */
async function saveRefusedWork(scope: Scope, reference: string): Promise<void> {
  await carryOutStops(scope, relyingOn(scope, localName(scope, reference), scope.caller));
  if (!lookUpWorkspace(scope, scope.caller) || claimsOf(scope, scope.caller).length > 0) return;
  await withWorkspace(scope, scope.caller, (workspace) => {
    const task = lookUpTask(scope, localName(scope, reference));
    const stoppedTaskId = workspace.stoppedTaskId ?? (task && isSetAside(task) ? task.id : null);
    return saveStoppedWork(scope, scope.store.update("workspaces", workspace, { stoppedTaskId }));
  });
}

async function noteOutsideFiles(scope: Scope, { name, files }: Task): Promise<string[]> {
  if (files.length === 0) return [];
  const changed = (await diffOf(scope, name, { stat: true })).files;
  const outside = changed.filter((path) => !files.some((glob) => covers(glob, path)));
  if (outside.length > 0)
    act(scope, () => {
      insertNote(scope, findTask(scope, name), `Changed outside its files: ${listSome(outside, 50)}`);
      logEvent(scope, "task.strayed", `${name} changed files outside its own: ${listSome(outside)}`, { task: name });
    });
  return outside;
}
