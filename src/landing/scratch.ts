import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../base/errors";
import { parseJson } from "../base/json";
import { isFolder } from "../base/paths";
import type { ShellOutcome } from "../base/run-shell";
import { throwIfAborted } from "../base/time";
import { type Scope, workstreamPath } from "../context/context";
import { isSparse } from "../vcs/git-sparse";
import { readStatus } from "../vcs/git-status";
import { git, type RepoLocation } from "../vcs/run";
import { reachSubmodules, updateSubmodules } from "../vcs/submodules";
import { addWorktree, cleanWorktree, removeWorktree } from "../vcs/worktree";
import { findInstalledBeside, guessFailed, ignoreInstalled } from "../workspaces/installed";
import { setupInputsAt } from "../workspaces/manifests";
import { carryInto, runInProject, runSetup } from "../workspaces/provision";
import { projectOf } from "../workspaces/workspace";
import { startFolderIn } from "../workstreams/dir";

// The gate runs in one worktree that is kept between landings, so that its build caches are too.

const folderOf = (scope: Scope): string => workstreamPath(scope, "landing");
const stampOf = (scope: Scope): string => workstreamPath(scope, "landing.json");

const placeOf = (scope: Scope): RepoLocation => ({
  cwd: folderOf(scope),
  env: scope.env,
  overrides: { GIT_CEILING_DIRECTORIES: workstreamPath(scope) },
});

/** What the last set-up there was for, and the files that it made. */
interface Stamp {
  inputs: string;
  made: string[];
}

/** Has the set-up run again before the next gate. */
export const forgetSetup = (scope: Scope): void => rmSync(stampOf(scope), { force: true });

export async function removeScratch(scope: Scope, gitStore: RepoLocation): Promise<void> {
  forgetSetup(scope);
  await removeWorktree(projectOf(scope), gitStore, folderOf(scope));
}

export const hasScratch = (scope: Scope): boolean => existsSync(folderOf(scope));

const readStamp = (scope: Scope): Stamp | undefined =>
  existsSync(stampOf(scope)) ? (parseJson(readFileSync(stampOf(scope), "utf8")) as Stamp | undefined) : undefined;

async function checkOut(scope: Scope, gitStore: RepoLocation, commit: string, kept: string[]): Promise<void> {
  const location = placeOf(scope);
  // The release before left it as sparse as the user's checkout.
  if (isSparse(location.cwd)) await removeScratch(scope, gitStore);
  try {
    await git(location, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "--detach", commit]);
    await cleanWorktree(location, [...kept, ...(readStamp(scope)?.made ?? [])]);
  } catch {
    // It is not there yet, or a landing that was killed has left it locked.
    await removeScratch(scope, gitStore);
    await addWorktree(projectOf(scope), gitStore, location.cwd, commit);
  }
}

/** Runs the set-up when it, or a file that lists the project's dependencies, has changed since it last passed. */
async function setUp(scope: Scope, location: RepoLocation): Promise<ShellOutcome | undefined> {
  const { setup, isSetupGuessed } = scope.workstream;
  if (!setup) return undefined;
  const inputs = await setupInputsAt(scope.workstream, location, "HEAD");
  if (readStamp(scope)?.inputs === inputs) return undefined;
  forgetSetup(scope);
  const outcome = await runSetup(scope, setup, location.cwd);
  if (isSetupGuessed) {
    const { changed, head } = await readStatus(location);
    ignoreInstalled(location.cwd, await findInstalledBeside(scope.workstream, changed, location, head));
    if (!outcome.ok) scope.warn(guessFailed(setup, "the gate's worktree", outcome.output));
  }
  if (!outcome.ok) {
    const heading = `The set-up failed: ${setup}\n`;
    return { ok: false, output: heading + outcome.output, log: heading + outcome.log };
  }
  writeFileSync(stampOf(scope), JSON.stringify({ inputs, made: (await readStatus(location)).changed } satisfies Stamp));
  return undefined;
}

export interface GateOutcome extends ShellOutcome {
  /** The step before the gate that failed, if one did. Each may need a server, so the work may not be to blame. */
  failedStep?: "checkout" | "submodules" | "set-up";
  /** How long those steps took. */
  setupMs?: number;
}

/** Makes the worktree ready for the gate on a commit. */
async function prepare(scope: Scope, gitStore: RepoLocation, commit: string, carried: string[]): Promise<GateOutcome> {
  const location = placeOf(scope);
  let failedStep: GateOutcome["failedStep"] = "checkout";
  try {
    await checkOut(scope, gitStore, commit, carried);
    failedStep = "submodules";
    await updateSubmodules(projectOf(scope), location);
  } catch (error) {
    throwIfAborted(scope.signal);
    return { ok: false, output: messageOf(error), failedStep };
  }
  carryInto(
    scope,
    location.cwd,
    carried.filter((path) => !isFolder(join(location.cwd, path))),
  );
  const failure = await setUp(scope, location);
  return failure ? { ...failure, failedStep: "set-up" } : { ok: true, output: "" };
}

/** Runs the gate on a commit. The caller holds the landing lock. */
export async function runGate(
  scope: Scope,
  gitStore: RepoLocation,
  gate: string,
  commit: string,
  carried: string[],
): Promise<GateOutcome> {
  const { workstream } = scope;
  const startedAt = scope.now();
  const prepared = await prepare(scope, gitStore, commit, carried);
  const setupMs = scope.now() - startedAt;
  const mayGoOn = prepared.ok || (prepared.failedStep === "set-up" && workstream.isSetupGuessed);
  if (!mayGoOn) return { ...prepared, setupMs };
  const outcome = await runInProject(scope, gate, startFolderIn(workstream, folderOf(scope)));
  if (outcome.ok || prepared.ok) return { ...outcome, setupMs };
  // The work may be why the set-up failed, as when it adds a dependency and leaves the lockfile as it was.
  const both = (part: "output" | "log"): string => `${prepared[part]}\nThe gate ran all the same:\n${outcome[part]}`;
  return { ...prepared, ...outcome, setupMs, output: both("output"), log: both("log") };
}

/** Why the submodules of the commit that was last gated cannot be fetched, though the worktree may have them from before. */
export const whySubmodulesFail = (scope: Scope): Promise<string | undefined> =>
  reachSubmodules(placeOf(scope)).then(() => undefined, messageOf);
