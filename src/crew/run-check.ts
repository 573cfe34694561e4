import { isSandboxed, lookUpAgent } from "../agents/agent";
import { launchOf } from "../agents/launch";
import { MusterError, step } from "../base/errors";
import type { ShellOutcome } from "../base/run-shell";
import type { Scope } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import type { TaskRow } from "../tasks/task";
import { runInProject } from "../workspaces/run-in-project";
import type { WorkspaceRow } from "../workspaces/workspace";
import { startFolderIn, usersStartFolder } from "../workstreams/dir";
import { sandboxOf } from "../workstreams/sandbox";

interface Check {
  command: string;
  workspace?: WorkspaceRow;
  /** Where it runs if there is no workspace. */
  folder: string;
  isConfined: boolean;
}

export const checkErrand: Errand<Check, ShellOutcome> = errand(
  "check task",
  async (site, { command, workspace, folder, isConfined }: Check) => {
    const cwd = workspace ? startFolderIn(site.workstream, workspace.path) : folder;
    const sandbox = isConfined ? sandboxOf(site, workspace ? [workspace.path] : []) : undefined;
    const { ok, output } = await runInProject(
      site,
      command,
      { cwd, sandbox },
      { MU_PORT: workspace && String(workspace.port) },
    );
    return { ok, output };
  },
);

/** Throws unless the task's own check passes, where its work is. */
export async function runCheck(
  scope: Scope,
  { name, checkCommand, ownerName }: TaskRow,
  workspace: WorkspaceRow | undefined,
): Promise<void> {
  if (!checkCommand) return;
  const owner = lookUpAgent(scope, ownerName ?? scope.caller);
  const host = workspace?.host ?? null;
  const folder = (owner?.host === null && launchOf(owner)?.cwd) || usersStartFolder(scope.workstream);
  // A workspace that was made without the sandbox cannot be used inside it, since its history is hidden there.
  const hasSandbox = workspace
    ? workspace.isSandboxed
    : scope.workstream.sandbox === "on" || (owner && isSandboxed(owner));
  // A remote agent that is in no sandbox could itself run anything on its host, but nowhere else.
  const isOwnGround = host !== null && workspace?.agentName === scope.caller;
  const isConfined = Boolean(hasSandbox || (scope.isRelayed && !isOwnGround));
  const { ok, output } = await checkErrand(scope, host, { command: checkCommand, workspace, folder, isConfined });
  if (ok) return;
  throw new MusterError(
    "CheckFailedError",
    `${name} is not closed, because its check failed: ${checkCommand}\n${output}`,
    [step("put that right, then", `mu task close ${name}`)],
  );
}
