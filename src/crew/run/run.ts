import { setMaxListeners } from "node:events";
import { adapterNamed } from "../../adapters/registry";
import type { AgentRow } from "../../agents/agent";
import { type Agent, agentsOf, toAgent } from "../../agents/agent";
import { chooseProgram } from "../../agents/program";
import { findRole, isRole, mayEdit } from "../../agents/roles";
import type { Sighting } from "../../agents/sight";
import { MusterError, step } from "../../base/errors";
import { quote } from "../../base/shell";
import { plural } from "../../base/text";
import { pollFor } from "../../base/time";
import type { Context } from "../../context/context";
import { lockPath, type Scope } from "../../context/context";
import { logEvent } from "../../history/act";
import { type LogEntry, latestSeq, readLog } from "../../history/log";
import { findDestination } from "../../landing/attempt";
import { tryLock } from "../../store/lock";
import { claimsOf } from "../../tasks/queries";
import { backendsFor } from "../../vcs/backends";
import { startingPoint } from "../../workspaces/create";
import { lookUpWorkspace, projectOf } from "../../workspaces/workspace";
import { type Attention, findAttention } from "../attention";
import { closeAgent } from "../close-agent";
import { waitForAgents } from "../wait-agents";
import { parseCrew, sizeOf } from "./crew-plan";
import { Jobs } from "./jobs";
import { drive, isFinished } from "./loop";
import type { Run, RunOptions } from "./run-state";
import { countTasks, type RunSummary, summarize } from "./summary";

export interface Progress {
  counts: RunSummary["counts"];
  agents: Agent[];
  attention: Attention[];
  startedAt: number;
}

/** Whoever shows the run. */
export interface Audience {
  say(text: string): void;
  onEvent(entry: LogEntry): void;
  onProgress(progress: Progress): void;
}

const DEFAULT_SIZE = 3;
const LAST_WORDS_SECONDS = 15;

export function checkHasVcs({ env }: Context, repo: string): void {
  if (backendsFor({ repo, env })[0].target) return;
  throw new MusterError(
    "CannotLandError",
    `${repo} has no version control, so a run could not land one task's work for the next to build on`,
    [step("make it a repository", `cd ${quote(repo)} && git init && git add -A && git commit -m 'First commit'`)],
  );
}

async function plan(scope: Scope, options: RunOptions): Promise<Run> {
  const present = agentsOf(scope).filter(
    ({ name, status }) => status !== "terminated" && lookUpWorkspace(scope, name),
  ).length;
  const crew = parseCrew(
    options.command ? null : scope.workstream.crew,
    options.agents ?? Math.max(DEFAULT_SIZE, present),
  );
  for (const seat of crew) {
    if (seat.key && !adapterNamed(seat.key) && isRole(scope, seat.key))
      seat.role = { mayEdit: mayEdit(await findRole(scope, seat.key)) };
  }
  if (options.attempts === 0 || options.agents === 0)
    throw new MusterError("UsageError", "--agents and --attempts must be at least 1");
  return {
    ...{ scope, options, crew, jobs: new Jobs(scope), startedAt: scope.now() },
    size: Math.min(options.agents ?? Infinity, sizeOf(crew)),
    mostAttempts: options.attempts ?? 3,
    startable: { asOf: -1, tasks: [] },
    briefed: new Set(),
    blocked: new Map(),
    earlyDeaths: 0,
    isOverBudget: false,
  };
}

/** Finds what would stop the run, and says what will need a person, before anything starts. */
async function introduce(run: Run, { say }: Audience): Promise<void> {
  const { scope, options, crew, size } = run;
  const { name, gate, permissions } = scope.workstream;
  const { tasks, closed } = countTasks(run);
  if (tasks === 0)
    throw new MusterError("NoReadyTaskError", `${name} has no tasks`, [
      step("run a plan", "mu run plan.md"),
      step("or add one", "mu task add --title <title>"),
    ]);
  await startingPoint(scope, backendsFor(projectOf(scope))[0]);
  const target = (await findDestination(scope)).name;
  const hasAgents = agentsOf(scope).some(({ status }) => status !== "terminated");
  const programs =
    hasAgents || closed === tasks
      ? []
      : crew
          .filter(({ role }) => !role)
          .map(({ key }) => chooseProgram(scope, key ? { cli: key } : { command: options.command }));
  say(
    `Running ${name}: ${plural(tasks - closed, "task")} to do, on up to ${plural(size, "agent")}. To see their panes: mu agent attach -w ${name}`,
  );
  if (options.review) say(`Finished work waits for you to land it on ${target}, with: mu land`);
  else
    say(
      gate
        ? `Work lands on ${target} once this passes: ${gate}`
        : `There is no gate, so work lands on ${target} unchecked. Set one with --gate`,
    );
  if (permissions === "ask" && programs.some(({ adapter }) => adapterNamed(adapter))) {
    say(
      "The agents' CLIs may ask whether to trust the project, and before they edit or run something. Each dialog is reported here, and waits for: mu agent approve <name>. For none of the second kind, use --permissions auto",
    );
  }
  if (options.maxTokens !== undefined && programs.some(({ adapter }) => !adapterNamed(adapter)))
    scope.warn("--max-tokens counts only the tokens of the CLIs that mu knows");
}

/** Closes the agents that runs have started, except those that are in the middle of something. */
async function sendHome({ scope }: Run): Promise<void> {
  const isDone = ({ name, seat, status }: AgentRow): boolean =>
    seat !== null && status !== "unreachable" && claimsOf(scope, name).length === 0;
  await Promise.all(
    agentsOf(scope)
      .filter(isDone)
      .map(async ({ name, status }) => {
        // A turn goes on for a moment after its task has closed, and its tokens are recorded at its end.
        if (status === "busy") await waitForAgents(scope, [name], { timeout: LAST_WORDS_SECONDS }).catch(() => {});
        if (status !== "needs_permission" || isFinished(scope))
          await closeAgent(scope, name, { discardWorkspace: true });
      }),
  );
}

async function conduct(run: Run, audience: Audience, stop: AbortController): Promise<RunSummary> {
  const { scope, jobs, options } = run;
  const firstSeq = latestSeq(scope);
  let [since, attention]: [number, Attention[]] = [firstSeq, []];
  const report = (sightings: Sighting[]): void => {
    for (const entry of readLog(scope, { workstreamId: scope.workstream.id, since })) {
      since = entry.seq;
      audience.onEvent(entry);
    }
    attention = findAttention(scope, sightings);
    audience.onProgress({
      counts: countTasks(run),
      agents: sightings.map(({ agent }) => toAgent(scope, agent)),
      attention,
      startedAt: run.startedAt,
    });
  };
  let outcome: RunSummary["outcome"];
  try {
    await drive(run, report);
    const isUnderWay =
      options.once &&
      scope.store.number(
        "SELECT count(*) FROM tasks WHERE workstream_id = ? AND status = 'IN_PROGRESS'",
        scope.workstream.id,
      ) +
        run.briefed.size >
        0;
    outcome = isFinished(scope) ? "done" : isUnderWay ? "in_progress" : "needs_person";
    if (outcome !== "in_progress") await sendHome(run);
    if (outcome === "needs_person" && jobs.lastingErrors.length > 0) throw jobs.lastingErrors[0];
  } catch (error) {
    if (!scope.signal?.aborted) throw error;
    outcome = stop.signal.reason === "timeout" ? "timed_out" : "interrupted";
  } finally {
    stop.abort();
    await jobs.finish();
  }
  const summary = summarize(run, outcome, firstSeq, attention);
  const hasFinished = outcome !== "in_progress" && outcome !== "interrupted";
  logEvent(
    scope,
    hasFinished ? "run.finished" : "run.paused",
    `The run ended (${outcome}), with ${summary.counts.closed} of ${plural(summary.counts.tasks, "task")} closed`,
    { outcome },
  );
  return summary;
}

/** Drives the task graph to gated commits on the target. It may be killed and started again at any moment. */
export async function runCrew(outer: Scope, options: RunOptions, audience: Audience): Promise<RunSummary> {
  const stop = new AbortController();
  const scope = { ...outer, signal: AbortSignal.any([stop.signal, ...(outer.signal ? [outer.signal] : [])]) };
  // Every waiting job listens to it.
  setMaxListeners(0, scope.signal);
  const release = await pollFor(() => tryLock(lockPath(scope, "run")), 200);
  if (!release)
    throw new MusterError("RunInProgressError", `Another mu run is already driving ${scope.workstream.name}`, [
      step("follow it", "mu log --tail"),
    ]);
  const timer = options.timeout
    ? setTimeout(() => stop.abort("timeout"), Math.min(options.timeout * 1000, 2 ** 31 - 1))
    : undefined;
  try {
    const run = await plan(scope, options);
    await introduce(run, audience);
    return await conduct(run, audience, stop);
  } finally {
    clearTimeout(timer);
    release();
  }
}
