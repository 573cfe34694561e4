import { messageOf } from "../base/errors";
import { statInside } from "../base/inside";
import type { ShellOutcome } from "../base/run-shell";
import { throwIfAborted } from "../base/time";
import { isSandboxError } from "../sandbox/sandbox";
import { readStatus } from "../vcs/git-status";
import { reachSubmodules, updateSubmodules } from "../vcs/submodules";
import { findInstalledBeside, guessFailed, ignoreInstalled } from "../workspaces/installed";
import { setupInputsAt } from "../workspaces/manifests";
import { projectOf } from "../workspaces/project-of";
import { carryInto } from "../workspaces/provision";
import { runInProject, runSetup } from "../workspaces/run-in-project";
import { startFolderIn } from "../workstreams/dir";
import type { Scratch } from "./scratch";

/** Runs the set-up when it, or a file that lists the project's dependencies, has changed since it last passed. */
async function setUp(scratch: Scratch): Promise<ShellOutcome | undefined> {
  const { site, location } = scratch;
  const { setup, isSetupGuessed } = site.workstream;
  if (!setup) return undefined;
  const inputs = await setupInputsAt(site.workstream, location, "HEAD");
  if (scratch.stamp?.inputs === inputs) return undefined;
  scratch.forgetSetup();
  const outcome = await runSetup(site, setup, location);
  if (isSetupGuessed) {
    const { changed, head } = await readStatus(location);
    ignoreInstalled(location.cwd, await findInstalledBeside(site.workstream, changed, location, head));
    if (!outcome.ok) site.warn(guessFailed(setup, "the gate's worktree", outcome.output));
  }
  if (!outcome.ok) {
    const heading = `The set-up failed: ${setup}\n`;
    return { ok: false, output: heading + outcome.output, log: heading + outcome.log };
  }
  scratch.noteSetup({ inputs, made: (await readStatus(location)).changed });
  return undefined;
}

export interface GateOutcome extends ShellOutcome {
  /** The step before the gate that failed, if one did. Each may need a server, so the work may not be to blame. */
  failedStep?: "checkout" | "submodules" | "set-up";
  /** How long those steps took. */
  setupMs?: number;
}

/** Makes the worktree ready for the gate on a commit. */
async function prepare(scratch: Scratch, commit: string, carried: string[]): Promise<GateOutcome> {
  const { site, location } = scratch;
  let failedStep: GateOutcome["failedStep"] = "checkout";
  try {
    await scratch.checkOut(commit, carried);
    failedStep = "submodules";
    await updateSubmodules(projectOf(site), location);
  } catch (error) {
    throwIfAborted(site.signal);
    if (isSandboxError(error)) throw error;
    return { ok: false, output: messageOf(error), failedStep };
  }
  carryInto(
    site,
    location,
    carried.filter((path) => !statInside(location.cwd, path)?.isDirectory()),
  );
  const failure = await setUp(scratch);
  return failure ? { ...failure, failedStep: "set-up" } : { ok: true, output: "" };
}

/** Runs the gate on a commit. The caller holds the landing lock. */
export async function runGate(scratch: Scratch, gate: string, commit: string, carried: string[]): Promise<GateOutcome> {
  const { site, location } = scratch;
  const { workstream } = site;
  const startedAt = Date.now();
  const prepared = await prepare(scratch, commit, carried);
  const setupMs = Date.now() - startedAt;
  const mayGoOn = prepared.ok || (prepared.failedStep === "set-up" && workstream.isSetupGuessed);
  if (!mayGoOn) return { ...prepared, setupMs };
  const outcome = await runInProject(site, gate, { ...location, cwd: startFolderIn(workstream, location.cwd) });
  if (outcome.ok || prepared.ok) return { ...outcome, setupMs };
  // The work may be why the set-up failed, as when it adds a dependency and leaves the lockfile as it was.
  const both = (part: "output" | "log"): string => `${prepared[part]}\nThe gate ran all the same:\n${outcome[part]}`;
  return { ...prepared, ...outcome, setupMs, output: both("output"), log: both("log") };
}

/** Why the submodules of the commit that was last gated cannot be fetched, though the worktree may have them from before. */
export const whySubmodulesFail = ({ location }: Scratch): Promise<string | undefined> =>
  reachSubmodules(location).then(() => undefined, messageOf);
