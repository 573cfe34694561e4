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
import { refuseIfPaused } from "../workstreams/pause";
import { refuseRunAgent } from "../workstreams/run-agents";
import { Batch, LandingMemory } from "./batch";
import { landByHand } from "./by-hand";
import type { Cargo } from "./candidate";
import { type Destination, findDestination, tipOf } from "./destination";
import { saveStoppedWork } from "./drafts";
import { submitHeldBack } from "./held-back";
import { landNextBatch, type Turn } from "./land-tasks";
import { hasLanded, type Landing, type LandOptions } from "./landing";
import { withLandingLock } from "./landing-lock";
import { select, stepsToHandIn } from "./select";
import { trimWork } from "./trim/trim";
import { warnOfTrimming } from "./trim/warnings";
import { refusalOfCommits } from "./unapproved";
import { logLanding, markLanded } from "./verdict";

// Halving a batch takes a few runs of the gate. So many with no outcome mean that the target will not keep still.
const MOST_RACES = 20;

const keepsMoving = ({ name }: Destination): MusterError =>
  new MusterError("TimeoutError", `${name} moved during each of ${MOST_RACES} runs of the gate`, [
    step("try again", "mu land"),
  ]);

async function landAlone(scope: Scope, to: Destination, cargo: Cargo, turn: Turn): Promise<Landing> {
  if (!turn.dryRun) refuseIfPaused(scope, "nothing lands");
  for (let races = 0; races < MOST_RACES; races++) {
    const batch = await Batch.start(scope, to, turn);
    const refusal = (): Landing | undefined => refusalOfCommits(scope, cargo.name, batch.members[0]?.files ?? []);
    // A setting may change while the gate runs.
    const onMove = (): void => {
      refuseIfPaused(scope, "nothing lands");
      const output = refusal()?.output;
      if (output) throw new MusterError("NotAllowedError", output, stepsToHandIn(cargo.name));
    };
    const landing = (await batch.add(cargo)) ?? refusal() ?? (await batch.land(scope, { onMove }))[0];
    if (landing) return landing;
  }
  throw keepsMoving(to);
}

/** Lands batch after batch, until no task is waiting. */
async function landInBatches(scope: Scope, to: Destination, stillWaiting: () => string[], turn: Turn): Promise<void> {
  let waiting = stillWaiting();
  for (let races = 0; waiting.length > 0; ) {
    await landNextBatch(scope, to, waiting, turn);
    const left = stillWaiting();
    races = left.length < waiting.length ? 0 : races + 1;
    if (races === MOST_RACES) throw keepsMoving(to);
    waiting = left;
  }
}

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
    const landing = await landAlone(scope, to, { name, work: trimmed.work, isSandboxed: workspace.isSandboxed }, turn);
    if (seen.changed.length > 0 && !workspace.lastPin)
      scope.warn(`${name} has uncommitted changes, which do not land until they are committed or its task is closed`);
    if (turn.dryRun || landing.outcome === "empty") return landing;
    if (landing.outcome === "landed") {
      await markLanded(scope, [commit]);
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
  const landings: Landing[] = [];
  const turn: Turn = {
    ...options,
    memory: new LandingMemory(),
    wouldLand: [],
    isNamed,
    mayDeleteMost: isNamed && scope.caller === LEAD,
    onLanding(landing) {
      landings.push(landing);
      if (!options.dryRun || !hasLanded(landing)) return;
      turn.wouldLand?.push(landing.name);
      if (landing.outcome === "landed") turn.after = landing.commits.at(-1);
    },
  };
  const nameOf = new Map(tasks.map(({ id, name }) => [id, name]));
  const order = blockersFirst([...nameOf.keys()], tasks.length > 1 ? allEdges(scope) : []).flatMap(
    (id) => nameOf.get(id) ?? [],
  );
  // Another process may have dealt with a task since it was selected.
  const isWaiting = (name: string): boolean =>
    !landings.some((landing) => landing.name === name) && (isNamed || lookUpTask(scope, name)?.landing === "pending");
  await landInBatches(scope, to, () => order.filter(isWaiting), turn);
  landings.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  for (const name of agents) {
    const own = landings.filter((landing) =>
      tasks.some((task) => task.name === landing.name && task.workAgent === name),
    );
    if (!own.every(hasLanded)) continue;
    const landing = await landAgent(scope, to, name, turn);
    if (own.length === 0 || landing.outcome !== "empty") turn.onLanding(landing);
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
  if (!options.dryRun) refuseRunAgent(scope, "land work");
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
