import { runShell, type ShellOutcome } from "../base/run-shell";
import type { Environment } from "../base/shell";
import type { Site } from "../context/context";
import { hintAtRefusedWrite } from "../sandbox/refused-write";
import { mayNotHaveStarted, type Sandbox } from "../sandbox/sandbox";
import { usersCheckout } from "../vcs/project";
import { startFolderIn } from "../workstreams/dir";
import { inheritable } from "../workstreams/session";

export interface CommandPlace {
  cwd: string;
  sandbox?: Sandbox;
}

/** Runs the project's own command: its set-up, its gate, or a task's check. */
export async function runInProject(
  site: Site,
  command: string,
  { cwd, sandbox }: CommandPlace,
  variables: Environment = {},
): Promise<ShellOutcome> {
  const { workstream, signal } = site;
  const env = { ...inheritable(site.env), PWD: cwd, MU_PROJECT: usersCheckout(workstream), ...variables };
  const job = { command, cwd, env, timeoutSeconds: workstream.gateTimeout, signal };
  const outcome = await runShell({ ...job, ...(await sandbox?.confine(job)) });
  if (outcome.ok || !sandbox) return outcome;
  const { output, log = output } = outcome;
  // A sandbox that cannot start is no fault of the work's.
  if (mayNotHaveStarted(log)) await sandbox.check();
  const hint = hintAtRefusedWrite(log, JSON.parse(workstream.allowWrite));
  return hint ? { ...outcome, output: `${output}\n${hint}`, log: `${log}\n${hint}` } : outcome;
}

/** Runs the set-up in a working copy. A guessed one starts at the top, and itself goes to each lockfile's folder. */
export function runSetup(site: Site, setup: string, top: CommandPlace, variables?: Environment): Promise<ShellOutcome> {
  const { workstream } = site;
  const cwd = workstream.isSetupGuessed ? top.cwd : startFolderIn(workstream, top.cwd);
  return runInProject(site, setup, { ...top, cwd }, variables);
}
