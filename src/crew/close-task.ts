import { lookUpAgent } from "../agents/agent";
import { launchOf } from "../agents/launch";
import { READ_ONLY } from "../agents/roles";
import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../history/act";
import { diffOf } from "../landing/diff";
import { type Pin, pinWork, rescuePin } from "../landing/pin";
import type { Deletion } from "../tasks/edit";
import { deleteTask } from "../tasks/edit";
import { covers } from "../tasks/files";
import { insertNote } from "../tasks/notes";
import { claimsOf } from "../tasks/queries";
import { type CloseOptions, type Closing, checkClose, closeTask } from "../tasks/status";
import { findTask, type TaskRow } from "../tasks/task";
import { runInProject } from "../workspaces/provision";
import { lookUpWorkspace, type WorkspaceRow, withWorkspace } from "../workspaces/workspace";

/** Where the task was done: its owner's, else the closing agent's, else the one that its earlier work is still in. */
function workspaceFor(scope: Scope, task: TaskRow): WorkspaceRow | undefined {
  const earlier = task.workAgent === null ? undefined : lookUpWorkspace(scope, task.workAgent);
  const isBusyElsewhere = (name: string): boolean => claimsOf(scope, name).length > 0;
  if (task.ownerName) return lookUpWorkspace(scope, task.ownerName);
  if (scope.caller !== LEAD && !isBusyElsewhere(scope.caller)) return lookUpWorkspace(scope, scope.caller);
  return earlier?.lastTaskId === task.id && !isBusyElsewhere(earlier.agentName) ? earlier : undefined;
}

async function runCheck(
  scope: Scope,
  { name, checkCommand, ownerName }: TaskRow,
  workspace: WorkspaceRow | undefined,
): Promise<void> {
  if (!checkCommand) return;
  const owner = lookUpAgent(scope, ownerName ?? scope.caller);
  const folder = workspace?.path ?? (owner && launchOf(owner)?.cwd) ?? scope.workstream.repo;
  const { ok, output } = await runInProject(scope, checkCommand, folder, {
    MU_PORT: workspace && String(workspace.port),
  });
  if (ok) return;
  throw new MusterError(
    "CheckFailedError",
    `${name} is not closed, because its check failed: ${checkCommand}\n${output}`,
    [step("put that right, then", `mu task close ${name}`)],
  );
}

async function checkPinAndClose(scope: Scope, reference: string, options: CloseOptions): Promise<Closing> {
  const task = findTask(scope, reference);
  const unchanged = checkClose(scope, task, options);
  if (unchanged) return unchanged;
  const workspace = workspaceFor(scope, task);
  if (!(options.force && scope.caller === LEAD)) await runCheck(scope, task, workspace);

  const close = (pin?: Pin): Closing =>
    act(scope, () => {
      const now = findTask(scope, reference);
      // An earlier round's work has landed, and there is no more.
      const landing = pin || now.landing !== "landed" ? ((pin ?? now).workCommit ? "pending" : null) : undefined;
      return closeTask(scope, reference, options, {
        ...pin,
        landing,
        ...(pin && { landedFrom: null, landedTo: null }),
      });
    });
  if (!workspace || lookUpAgent(scope, workspace.agentName)?.role === READ_ONLY) return close();
  return withWorkspace(scope, workspace.agentName, async (current) => {
    const now = findTask(scope, reference);
    return checkClose(scope, now, options) ?? close(await pinWork(scope, now, current, true));
  });
}

/** Runs the task's check, pins its work, and closes it. `outsideFiles` are those that it changed beyond its `files`. */
export async function finishTask(
  scope: Scope,
  reference: string,
  options: CloseOptions,
): Promise<Closing & { outsideFiles: string[] }> {
  const closing = await checkPinAndClose(scope, reference, options);
  const { name, files } = closing.task;
  const changed = closing.changed && files.length > 0 ? (await diffOf(scope, name, { stat: true })).files : [];
  const outsideFiles = changed.filter((path) => !files.some((glob) => covers(glob, path)));
  if (outsideFiles.length > 0)
    act(scope, () => {
      insertNote(scope, findTask(scope, name), `Changed outside its files: ${listSome(outsideFiles, 50)}`);
      logEvent(scope, "task.strayed", `${name} changed files outside its own: ${listSome(outsideFiles)}`, {
        task: name,
      });
    });
  return { ...closing, outsideFiles };
}

/** Its pinned work would have no task to be found by, so that is saved first. */
export async function removeTask(scope: Scope, reference: string, options: { yes?: boolean }): Promise<Deletion> {
  const task = findTask(scope, reference);
  const rescue = options.yes ? await rescuePin(scope, task, `the task ${task.name} was deleted`) : null;
  if (rescue) scope.warn(`Its work had not landed. Get it back with: mu workspace restore ${rescue.id}`);
  return deleteTask(scope, reference, options);
}
