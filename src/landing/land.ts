import { MusterError, messageOf, step } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Scope } from "../context/context";
import { allEdges } from "../tasks/edges";
import { blockersFirst } from "../tasks/graph";
import { lookUpTask } from "../tasks/task";
import { failedOnSavedWork } from "../workspaces/failures";
import { findWork } from "../workspaces/find-work";
import { handOverOfUnlanded } from "../workspaces/hand-over";
import { findWorkspace, inspect, withWorkspace } from "../workspaces/workspace";
import { attemptLanding, type Destination, findDestination, type Landing, type LandOptions, tipOf } from "./attempt";
import { landByHand } from "./by-hand";
import { saveStoppedWork } from "./drafts";
import { submitHeldBack } from "./held-back";
import { landTask, type Turn, withLandingLock } from "./land-task";
import { select } from "./select";
import { trimWork } from "./trim/trim";
import { warnOfTrimming } from "./trim/warnings";
import { hasLanded, logLanding, markLanded } from "./verdict";

/** Lands the commits in an agent's workspace. */
function landAgent(scope: Scope, to: Destination, name: string, turn: Turn): Promise<Landing> {
  return withLandingLock(scope, async () => {
    await withWorkspace(scope, name, (workspace) => saveStoppedWork(scope, workspace));
    const workspace = findWorkspace(scope, name);
    const seen = await inspect(scope, workspace);
    const commit = seen.midwayFrom ?? seen.head;
    const tip = await tipOf(to);
    const found = await findWork(scope, workspace, handOverOfUnlanded(scope, workspace), commit, tip);
    const trimmed = await trimWork(scope, workspace, { ...seen, head: commit }, found, tip);
    warnOfTrimming(scope, trimmed);
    const landing = { name, ...(await attemptLanding(scope, to, { ...turn, name, work: trimmed.work })) };
    if (seen.changed.length > 0 && !workspace.lastPin)
      scope.warn(`${name} has uncommitted changes, which do not land until they are committed or its task is closed`);
    if (turn.dryRun || landing.outcome === "empty") return landing;
    if (landing.outcome === "landed") {
      await markLanded(scope, commit);
      await withWorkspace(scope, name, async (now) => {
        const isUnchanged = now.lastPin === workspace.lastPin && now.base === workspace.base;
        // Another task's uncommitted files may still lie there, and only its own last saving tells them from new work.
        const hidesFiles = now.lastPin !== now.lastHead && seen.changed.length > 0;
        if (isUnchanged && !hidesFiles)
          scope.store.update("workspaces", now, { lastPin: commit, lastHead: commit, lastTaskId: null });
      });
    }
    logLanding(scope, landing, { agent: name });
    return landing;
  });
}

async function landAll(scope: Scope, to: Destination, references: string[], options: LandOptions): Promise<Landing[]> {
  const { tasks, agents } = select(scope, references);
  const isNamed = references.length > 0;
  const turn: Turn = { ...options, wouldLand: new Set(), isNamed, mayDeleteMost: isNamed && scope.caller === LEAD };
  const landings: Landing[] = [];
  const note = (landing: Landing): void => {
    landings.push(landing);
    if (!options.dryRun || !hasLanded(landing)) return;
    turn.wouldLand?.add(landing.name);
    if (landing.outcome === "landed") turn.after = landing.commits.at(-1);
  };
  const byId = new Map(tasks.map((task) => [task.id, task]));
  for (const id of blockersFirst([...byId.keys()], tasks.length > 1 ? allEdges(scope) : [])) {
    const task = byId.get(id);
    // Another process may have dealt with it since it was selected.
    if (task && (references.length > 0 || lookUpTask(scope, task.name)?.landing === "pending"))
      note(await landTask(scope, to, task.name, turn));
  }
  for (const name of agents) {
    const own = landings.filter((landing) =>
      tasks.some((task) => task.name === landing.name && task.workAgent === name),
    );
    if (!own.every(hasLanded)) continue;
    const landing = await landAgent(scope, to, name, turn);
    if (own.length === 0 || landing.outcome !== "empty") note(landing);
  }
  return landings;
}

async function markAll(scope: Scope, references: string[], options: LandOptions): Promise<Landing[]> {
  if (references.length === 0)
    throw new MusterError("UsageError", "--by-hand needs the tasks whose work you have put on the target", [
      step("name them", "mu land <task> --by-hand"),
    ]);
  const landings: Landing[] = [];
  for (const reference of references) landings.push(await landByHand(scope, reference, options));
  return landings;
}

export interface LandRequest extends LandOptions {
  push?: boolean;
  byHand?: boolean;
  /** Also lands the leftovers that the named tasks' closes held back. */
  heldBack?: boolean;
}

export async function land(scope: Scope, references: string[], options: LandRequest): Promise<Landing[]> {
  const flags = [options.byHand && "--by-hand", options.dryRun && "--dry-run", options.squash && "--squash"].filter(
    (flag) => typeof flag === "string",
  );
  const again = ["land", ...references, ...flags, ...(options.gate === undefined ? [] : ["--gate", options.gate])];
  const failed = failedOnSavedWork(scope.workstream.repo, "finish landing", again);
  const to = await findDestination(scope).catch(failed);
  if (options.heldBack) await submitHeldBack(scope, references, options).catch(failed);
  const landings = await (options.byHand
    ? markAll(scope, references, options)
    : landAll(scope, to, references, options)
  ).catch(failed);
  if (options.push && !options.dryRun) {
    await to.target.push(to.project, to.name).catch((error) => {
      throw new MusterError(
        "VcsError",
        `${to.name} holds all that could land, but was not pushed: ${messageOf(error)}`,
        [step("push again", "mu land --push")],
      );
    });
  }
  return landings;
}
