import { setMaxListeners } from "node:events";
import { type Agent, agentsOf, toAgent } from "../agents/agent";
import type { Observation } from "../agents/observe";
import { MusterError } from "../base/errors";
import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { needsPerson } from "../hosts/ssh";
import { logEvent } from "../journal/act";
import type { RunOutcome } from "../journal/events";
import { type LogEntry, latestSeq, readLog } from "../journal/log";
import { type Attention, findAttention } from "../reports/attention";
import { type LandingQueue, readLandingQueue } from "../reports/landing-queue";
import { RUN_ENDINGS } from "../reports/last-run";
import { countByStatus } from "../tasks/counts";
import { openReviewBy } from "../tasks/reviews";
import { asOnlyRun, destroyedError } from "../workstreams/run-lock";
import { forgetCommand, markRunOver } from "../workstreams/stored-run";
import { closeIdleRunAgents } from "./clear-up";
import { runRounds } from "./loop";
import { openRun, prepareRun } from "./opening";
import { isFinished } from "./read-round";
import type { Run, RunOptions } from "./run-state";
import { stayAwake } from "./stay-awake";
import { countTasks, type RunSummary, summarize } from "./summary";

export interface Progress {
  counts: RunSummary["counts"];
  agents: Agent[];
  landing: LandingQueue;
  attention: Attention[];
  startedAt: number;
}

/** Whoever shows the run. */
export interface RunListener {
  say(text: string): void;
  onEvent(entry: LogEntry): void;
  onProgress(progress: Progress): void;
}

/** Ends the run with the error of a step that failed too often. */
function failWithLastingError({ scope, jobs, options }: Run): never {
  const isFailedStart = (error: unknown): boolean =>
    error instanceof MusterError && error.name === "AgentDiedOnSpawnError";
  if (options.command && jobs.lastingErrors.some(isFailedStart)) {
    forgetCommand(scope);
    scope.warn("The next run will not take up this --command, since it cannot start");
  }
  throw jobs.lastingErrors[0];
}

function outcomeOf({ scope, options, briefed }: Run): RunOutcome {
  if (isFinished(scope)) return "done";
  const isReviewing = agentsOf(scope).some(({ name }) => openReviewBy(scope, name));
  const isUnderWay = options.once && (briefed.size > 0 || countByStatus(scope).IN_PROGRESS > 0 || isReviewing);
  return isUnderWay ? "in_progress" : "needs_person";
}

async function runUntilEnd(run: Run, listener: RunListener, stop: AbortController): Promise<RunSummary> {
  const { scope, jobs, options } = run;
  logEvent(scope, "crew.run_started", `A run started, on up to ${plural(run.size, "agent")}`, {});
  const firstSeq = latestSeq(scope);
  let since = firstSeq;
  let attention: Attention[] = [];
  const tellEvents = (): void => {
    for (const entry of readLog(scope, { workstreamId: scope.workstream.id, since })) {
      since = entry.seq;
      listener.onEvent(entry);
    }
  };
  const report = (observations: Observation[]): void => {
    tellEvents();
    attention = findAttention(scope, observations);
    listener.onProgress({
      counts: countTasks(run),
      agents: observations.map(({ agent }) => toAgent(scope, agent)),
      landing: readLandingQueue(scope),
      // The run has warned of a line that is down, and waits for it by itself.
      attention: attention.filter(({ line }) => !line || needsPerson(line.reason)),
      startedAt: run.startedAt,
    });
  };
  const work = async (): Promise<RunOutcome> => {
    await runRounds(run, report);
    const reached = outcomeOf(run);
    if (reached !== "in_progress") await closeIdleRunAgents(run);
    if (reached === "needs_person" && jobs.lastingErrors.length > 0) failWithLastingError(run);
    // The wait for a pull request may be long, and the live view should not show the closed agents meanwhile.
    if (options.pr && agentsOf(scope).length === 0) report([]);
    return reached;
  };
  let outcome: RunOutcome;
  try {
    outcome = await (options.pr ? (await import("./pull-request")).workUntilGreen(run, work, tellEvents) : work());
  } catch (error) {
    if (!scope.signal?.aborted) throw error;
    if (stop.signal.reason === "destroy") throw destroyedError(scope);
    outcome = stop.signal.reason === "timeout" ? "timed_out" : "interrupted";
  } finally {
    stop.abort();
    await Promise.all([jobs.finish(), run.hostWatch.finish()]);
  }
  const wasStopped = outcome === "interrupted" || outcome === "timed_out";
  // A single round is only a step of the stopped run that it takes up, so that run is still there afterwards.
  if (!wasStopped && !(options.once && run.takenUp)) markRunOver(scope);
  const summary = summarize(run, outcome, firstSeq, attention);
  const hasFinished = outcome !== "in_progress" && outcome !== "interrupted";
  logEvent(
    scope,
    hasFinished ? "run.finished" : "run.paused",
    `The run ${RUN_ENDINGS[outcome]}, with ${summary.counts.closed} of ${plural(summary.counts.tasks, "task")} closed`,
    { outcome },
  );
  return summary;
}

/** Drives the task graph to gated commits on the target. It may be killed and started again at any moment. */
export async function runCrew(outer: Scope, options: RunOptions, listener: RunListener): Promise<RunSummary> {
  const stop = new AbortController();
  const scope = {
    ...outer,
    isRun: true,
    signal: AbortSignal.any([stop.signal, ...(outer.signal ? [outer.signal] : [])]),
  };
  // Every waiting job listens to it.
  setMaxListeners(0, scope.signal);
  const timer = options.timeout
    ? setTimeout(() => stop.abort("timeout"), Math.min(options.timeout * 1000, 2 ** 31 - 1))
    : undefined;
  const endForDestroy = (): void => stop.abort("destroy");
  try {
    return await asOnlyRun(scope, endForDestroy, async () => {
      const run = await prepareRun(scope, options);
      await openRun(run, listener.say);
      return runUntilEnd(run, listener, stop).finally(options.once ? undefined : stayAwake(scope));
    });
  } finally {
    clearTimeout(timer);
  }
}
