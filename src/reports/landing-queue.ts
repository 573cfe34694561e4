import { gistOfFailure } from "../base/failing-lines";
import { formatDuration, listSome } from "../base/text";
import type { Scope } from "../context/context";
import { type RunningGate, redTargetRun, runningGate } from "../landing/gate-runs";
import { pendingTasks } from "../landing/select";
import { tasksHeldOnRedTarget } from "../tasks/red-target";
import { submissionsInReview } from "../tasks/reviews";

export interface LandingQueue {
  /** The tasks whose work waits for its turn, oldest first. */
  waiting: string[];
  /** Those whose work waits for a verdict first. */
  inReview: string[];
  gate: RunningGate | null;
}

export function readLandingQueue(scope: Scope): LandingQueue {
  const gate = runningGate(scope);
  const waiting = pendingTasks(scope).map(({ name }) => name);
  const inReview = submissionsInReview(scope).map(({ taskName }) => taskName);
  const elsewhere = new Set([...inReview, ...(gate?.names ?? [])]);
  return { waiting: waiting.filter((name) => !elsewhere.has(name)), inReview, gate };
}

export function describeLandingQueue({ waiting, inReview, gate }: LandingQueue, now: number): string[] {
  const lines = waiting.length > 0 ? [`Waiting to land: ${listSome(waiting)}`] : [];
  if (inReview.length > 0) lines.push(`In review: ${listSome(inReview)}`);
  if (!gate) return lines;
  const time = formatDuration(now - Date.parse(gate.startedAt));
  return [`In the gate for ${time}: ${listSome(gate.names) || "the target alone"}`, ...lines];
}

/** A target that failed the gate by itself, when it was last gated. */
export interface RedTarget {
  name: string;
  commit: string;
  /** The gate's failing lines. */
  output: string;
  /** The tasks whose work waits for it. */
  held: string[];
}

export function findRedTarget(scope: Scope, since = 0): RedTarget | null {
  const { gate, target } = scope.workstream;
  const run = gate ? redTargetRun(scope) : undefined;
  if (!run || run.startedAt < since) return null;
  return { name: target ?? "The target", commit: run.commitId, output: run.output, held: tasksHeldOnRedTarget(scope) };
}

export function describeRedTarget({ name, commit, output, held }: RedTarget): string {
  const holds = held.length > 0 ? `, so the work of ${listSome(held, 5)} is held` : "";
  return `${name} fails the gate by itself, at ${commit.slice(0, 8)}${holds}: ${gistOfFailure(output)}`;
}
