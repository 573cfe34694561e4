import { MusterError, messageOf, step } from "../base/errors";
import { excerpt, listSome, oneLine, plural } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { act, logEvent } from "../history/act";
import { isLocked, withLock } from "../store/lock";
import { allEdges, blockersOf } from "../tasks/edges";
import { blockersFirst } from "../tasks/graph";
import { closeFinishedGroups } from "../tasks/groups";
import { insertNote } from "../tasks/notes";
import { changeTask, findTask, lookUpTask, type TaskRow } from "../tasks/task";
import { changedFiles, deleteRefs, isAncestor, listCommits, setRef } from "../vcs/git";
import { refsOf } from "../workspaces/target";
import { findWorkspace, inspect } from "../workspaces/workspace";
import { attemptLanding, type Destination, findDestination, type Landing, type LandOptions, tipOf } from "./attempt";
import { pinRef } from "./pin";
import { select } from "./select";

type Run = LandOptions & { after?: string; wouldLand?: Set<string> };

const nothing = (name: string, outcome: Landing["outcome"], output = ""): Landing => ({
  name,
  outcome,
  commits: [],
  files: [],
  output,
});

/** However it was rewritten on its way, the work's commits count as on the target from now on. */
const markLanded = (scope: Scope, { store }: Destination, commit: string): Promise<void> =>
  setRef(store, refsOf(scope, "landed", commit), commit);

/** One landing at a time, for as long as those ahead may take. */
const inTurn = <Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> =>
  withLock(lockPath(scope, "landing"), work, { timeoutMs: Infinity, signal: scope.signal });

function record(scope: Scope, { name, outcome, commits, files, output }: Landing, data: object): void {
  const summaries = {
    landed: `Landed ${name}: ${plural(commits.length, "commit")}`,
    empty: `${name} had nothing new to land`,
    gate_failed: `${name} failed the gate`,
  };
  const summary =
    outcome === "conflict" || outcome === "blocked" ? `${name}: ${excerpt(output, 200)}` : summaries[outcome];
  logEvent(scope, `work.${outcome}`, summary, { ...data, commits, files: files.slice(0, 100) });
}

async function conclude(scope: Scope, to: Destination, task: TaskRow, landing: Landing): Promise<Landing> {
  const hasLanded = landing.outcome === "landed" || landing.outcome === "empty";
  if (hasLanded && task.workCommit) await markLanded(scope, to, task.workCommit);
  const isCurrent = act(scope, () => {
    // A run tries a blocked landing again and again, which is worth one entry.
    const lastEvent = (): string | undefined =>
      scope.store.column<string>(
        "SELECT type FROM log WHERE workstream_id = ? AND type LIKE 'work.%' AND data ->> 'task' = ? ORDER BY seq DESC LIMIT 1",
        scope.workstream.id,
        task.name,
      )[0];
    if (landing.outcome !== "blocked" || lastEvent() !== "work.blocked") record(scope, landing, { task: task.name });
    const now = lookUpTask(scope, task.name);
    // While the gate ran, someone may have reopened the task, or closed it with other work.
    if (now?.workCommit !== task.workCommit || landing.outcome === "blocked") return false;
    const isUntouched = now.status === task.status;
    if (hasLanded)
      changeTask(scope, now, {
        landing: "landed",
        ...(isUntouched && now.landing === "failed" && { status: "CLOSED" }),
      });
    else if (isUntouched) {
      changeTask(scope, now, { landing: "failed", status: "OPEN", ownerName: null, attempts: now.attempts + 1 });
      const cause = landing.outcome === "conflict" ? "" : ` The gate failed on it, merged with ${to.name}:\n`;
      // A run has more attempts to make, and says so itself when they are used up.
      if (!isLocked(lockPath(scope, "run")))
        logEvent(scope, "task.failed", `${now.name} is open again, because its work did not land`, { task: now.name });
      insertNote(scope, now, `Reopened, because its work did not land.${cause || " "}${landing.output}`);
    }
    closeFinishedGroups(scope, now);
    return true;
  });
  if (hasLanded && isCurrent) await deleteRefs(to.store, pinRef(scope, task));
  return landing;
}

export function landTask(scope: Scope, to: Destination, name: string, run: Run): Promise<Landing> {
  return inTurn(scope, async () => {
    const task = findTask(scope, name);
    const { workCommit: commit, workPrior: prior, landedFrom, landedTo } = task;
    if (!commit || task.landing === "landed") return nothing(name, "empty");
    const ahead = blockersOf(scope, task).filter(
      (each) => (each.landing === "pending" || each.landing === "failed") && !run.wouldLand?.has(each.name),
    );
    if (ahead.length > 0)
      return nothing(
        name,
        "blocked",
        `It builds on work that has not landed: ${listSome(ahead.map((each) => each.name))}`,
      );
    // A landing that was killed just after it moved the target has only its records left to write.
    if (landedFrom && landedTo && !run.dryRun && (await isAncestor(to.store, landedTo, await tipOf(to)))) {
      await to.target.finishMove?.(to.project, landedFrom, landedTo);
      const commits = (await listCommits(to.store, [`${landedFrom}..${landedTo}`])).map(({ id }) => id);
      return conclude(scope, to, task, {
        ...nothing(name, "landed"),
        commits,
        files: await changedFiles(to.store, `${landedFrom}..${landedTo}`),
      });
    }
    const onMoving = (from: string, next: string): void =>
      void scope.store.update("tasks", task, { landedFrom: from, landedTo: next });
    const landing = {
      name,
      ...(await attemptLanding(scope, to, { ...run, work: { commit, prior, title: oneLine(task.title) }, onMoving })),
    };
    return run.dryRun ? landing : conclude(scope, to, task, landing);
  });
}

/** Lands the commits in an agent's workspace. */
function landAgent(scope: Scope, to: Destination, name: string, run: Run): Promise<Landing> {
  return inTurn(scope, async () => {
    const workspace = findWorkspace(scope, name);
    const seen = await inspect(scope, workspace);
    const work = { commit: seen.midwayFrom ?? seen.head, prior: workspace.lastPin };
    const landing = { name, ...(await attemptLanding(scope, to, { ...run, work, onMoving: () => {} })) };
    if (seen.changed.length > 0 && !workspace.lastPin)
      scope.warn(`${name} has uncommitted changes, which do not land until they are committed or its task is closed`);
    if (run.dryRun || landing.outcome === "empty") return landing;
    if (landing.outcome === "landed") await markLanded(scope, to, work.commit);
    record(scope, landing, { agent: name });
    return landing;
  });
}

export async function land(
  scope: Scope,
  references: string[],
  options: LandOptions & { push?: boolean },
): Promise<Landing[]> {
  const to = await findDestination(scope);
  const { tasks, agents } = select(scope, references);
  const run: Run = { ...options, wouldLand: new Set() };
  const landings: Landing[] = [];
  const note = (landing: Landing): void => {
    landings.push(landing);
    if (!options.dryRun || (landing.outcome !== "landed" && landing.outcome !== "empty")) return;
    run.wouldLand?.add(landing.name);
    run.after = landing.commits.at(-1) ?? run.after;
  };
  const byId = new Map(tasks.map((task) => [task.id, task]));
  for (const id of blockersFirst([...byId.keys()], tasks.length > 1 ? allEdges(scope) : [])) {
    const task = byId.get(id);
    // Another process may have dealt with it since it was selected.
    if (task && (references.length > 0 || lookUpTask(scope, task.name)?.landing === "pending"))
      note(await landTask(scope, to, task.name, run));
  }
  for (const name of agents) {
    const own = landings.filter((landing) =>
      tasks.some((task) => task.name === landing.name && task.workAgent === name),
    );
    if (own.some(({ outcome }) => outcome !== "landed" && outcome !== "empty")) continue;
    const landing = await landAgent(scope, to, name, run);
    if (own.length === 0 || landing.outcome !== "empty") note(landing);
  }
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
