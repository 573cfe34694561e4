import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../base/errors";
import { parseJson } from "../base/json";
import { isFolder } from "../base/paths";
import type { ShellOutcome } from "../base/run-shell";
import { type Scope, workstreamPath } from "../context/context";
import { filesIn } from "../vcs/git";
import { readStatus } from "../vcs/git-status";
import { git, type Place } from "../vcs/run";
import { addWorktree, cleanWorktree, removeWorktree, updateSubmodules } from "../vcs/worktree";
import { findInstalled, guessFailed, ignoreInstalled } from "../workspaces/installed";
import { carryInto, isManifest, runInProject } from "../workspaces/provision";
import { projectOf } from "../workspaces/workspace";

// The gate runs in one worktree that is kept between landings, so that its build caches are too.

const folderOf = (scope: Scope): string => workstreamPath(scope, "landing");
const stampOf = (scope: Scope): string => workstreamPath(scope, "landing.json");

/** What the last set-up there was for, and the files that it made. */
interface Stamp {
  inputs: string;
  made: string[];
}

export async function removeScratch(scope: Scope, store: Place): Promise<void> {
  rmSync(stampOf(scope), { force: true });
  await removeWorktree(projectOf(scope), store, folderOf(scope));
}

export const hasScratch = (scope: Scope): boolean => existsSync(folderOf(scope));

const readStamp = (scope: Scope): Stamp | undefined =>
  existsSync(stampOf(scope)) ? (parseJson(readFileSync(stampOf(scope), "utf8")) as Stamp | undefined) : undefined;

async function checkOut(scope: Scope, store: Place, commit: string, kept: string[]): Promise<Place> {
  const place = { cwd: folderOf(scope), env: scope.env, overrides: { GIT_CEILING_DIRECTORIES: workstreamPath(scope) } };
  try {
    await git(place, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "--detach", commit]);
    await cleanWorktree(place, [...kept, ...(readStamp(scope)?.made ?? [])]);
  } catch {
    // It is not there yet, or a landing that was killed has left it locked.
    await removeScratch(scope, store);
    await addWorktree(projectOf(scope), store, place.cwd, commit);
  }
  return place;
}

/** Runs the set-up when it, or a file that lists the project's dependencies, has changed since it last passed. */
async function setUp(scope: Scope, place: Place): Promise<ShellOutcome | undefined> {
  const { setup, isSetupGuessed } = scope.workstream;
  if (!setup) return undefined;
  const manifests = (await git(place, ["ls-files", "--stage", "-z"]))
    .split("\0")
    .filter((entry) => isManifest(entry.slice(entry.indexOf("\t") + 1)));
  const inputs = [setup, ...manifests].join("\n");
  if (readStamp(scope)?.inputs === inputs) return undefined;
  rmSync(stampOf(scope), { force: true });
  const outcome = await runInProject(scope, setup, place.cwd);
  if (isSetupGuessed) {
    const { changed, head } = await readStatus(place);
    ignoreInstalled(place.cwd, findInstalled(scope.workstream, changed, await filesIn(place, head)));
    if (!outcome.ok) scope.warn(guessFailed(setup, "the gate's worktree", outcome.output));
  }
  if (!outcome.ok) return { ok: false, output: `The set-up failed: ${setup}\n${outcome.output}` };
  writeFileSync(stampOf(scope), JSON.stringify({ inputs, made: (await readStatus(place)).changed } satisfies Stamp));
  return undefined;
}

/** Runs the gate on a commit. The caller holds the landing lock. */
export async function runGate(
  scope: Scope,
  store: Place,
  gate: string,
  commit: string,
  carried: string[],
): Promise<ShellOutcome> {
  const place = await checkOut(scope, store, commit, carried);
  const submodules = await updateSubmodules(place).catch(
    (error): ShellOutcome => ({ ok: false, output: messageOf(error) }),
  );
  carryInto(
    scope,
    place.cwd,
    carried.filter((path) => !isFolder(join(place.cwd, path))),
  );
  if (submodules) return submodules;
  const failedSetup = await setUp(scope, place);
  if (failedSetup && !scope.workstream.isSetupGuessed) return failedSetup;
  const outcome = await runInProject(scope, gate, place.cwd);
  if (outcome.ok || !failedSetup) return outcome;
  // The work may be why the set-up failed, as when it adds a dependency and leaves the lockfile as it was.
  return {
    ...outcome,
    output: `${failedSetup.output}
The gate ran all the same:
${outcome.output}`,
  };
}
