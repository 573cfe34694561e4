import type { Observation } from "../../agents/observe";
import { type NextStep, step } from "../../base/errors";
import { isoTime } from "../../base/text";
import { lockPath, type Scope } from "../../context/context";
import type { RunOutcome } from "../../journal/events";
import { readEvents } from "../../journal/log";
import { isLocked } from "../../store/lock";
import { filesOfEach } from "../../vcs/ranges";
import { type KnownPull, knownPull } from "../../workstreams/stored-pull";
import { commandToGoOn } from "../../workstreams/stored-run";
import { type Attention, findAttention } from "../attention";
import { findRedTarget, type RedTarget } from "../landing-queue";
import { readRuns } from "../spans";
import { readStats } from "../stats";
import { OUTCOMES, type Outcome } from "./outcome";
import { readStandings, type Standing, type TaskReading } from "./standing";
import { askAboutWork } from "./work";

export interface TaskReport extends Standing {
  /** As they are on the target, oldest first. */
  commits: string[];
  /** What its work changed, or would change. */
  files: string[];
  /** How often it was claimed, and for how long in all. */
  attempts: number;
  seconds: number;
  /** Null when no CLI recorded them. */
  tokens: number | null;
}

export interface LastRun {
  /** `killed` is for one that never said how it ended. */
  outcome: RunOutcome | "running" | "killed";
  startedAt: string;
  seconds: number;
}

export interface Report {
  workstreamName: string;
  lastRun: LastRun | null;
  redTarget: RedTarget | null;
  pullRequest: KnownPull | null;
  /** What needs a person, and is not told by a task. */
  attention: Attention[];
  /** Oldest first. */
  tasks: TaskReport[];
  counts: Record<Outcome | "tasks", number>;
  tokens: number | null;
  nextSteps: NextStep[];
}

function readLastRun(scope: Scope, isRunning: boolean): LastRun | null {
  const stretch = readRuns(scope).at(-1);
  const last = readEvents(scope, ["crew.run_started", "run.finished", "run.paused"]).at(-1);
  if (!stretch || !last) return null;
  const unended = isRunning ? "running" : "killed";
  return {
    outcome: last.type === "crew.run_started" ? unended : last.data.outcome,
    startedAt: isoTime(stretch.from),
    seconds: (stretch.to - stretch.from) / 1000,
  };
}

const TOLD_BY_TASKS: Attention["kind"][] = ["failed_task", "blocked_landing", "plan", "run_finished"];

/** Leaves out what the report says under a task's own name. */
export function besideTasks(attention: Attention[], tasks: Standing[]): Attention[] {
  const told = new Set(
    tasks.flatMap(({ waitsForPerson, nextSteps }) => (waitsForPerson ? nextSteps.map(({ command }) => command) : [])),
  );
  return attention.filter(({ kind, command }) => !TOLD_BY_TASKS.includes(kind) && !told.has(command));
}

function stepsAfter(
  scope: Scope,
  { counts, redTarget, pullRequest }: Omit<Report, "nextSteps">,
  isRunning: boolean,
): NextStep[] {
  if (counts.tasks === 0) return [step("run a plan", "mu run <plan>")];
  if (isRunning) return [step("follow the run", "mu log --tail")];
  if (redTarget) return [step(`mend ${redTarget.name} so that it passes, and then`, commandToGoOn(scope))];
  const isOver = counts.landed + counts.no_change + counts.dropped === counts.tasks;
  if (isOver && pullRequest?.state === "open")
    return [step("answer reviews until it is merged", "mu run --pr --follow")];
  return [isOver ? step("clean up", "mu workstream destroy --yes") : step("go on", commandToGoOn(scope))];
}

/** The report, and the rows that it was made from. */
export async function readReport(
  scope: Scope,
  observations: Observation[],
  isRunning = isLocked(lockPath(scope, "run")),
): Promise<{ report: Report; readings: TaskReading[] }> {
  const [readings, stats] = scope.store.read(() => [readStandings(scope, isRunning), readStats(scope)] as const);
  const figures = new Map(stats.tasks.map((each) => [each.name, each]));
  const files = await askAboutWork(scope, readings, filesOfEach);
  const tasks = readings.map(({ standing, submissions }): TaskReport => {
    const { attempts = 0, seconds = 0, tokens } = figures.get(standing.name) ?? {};
    return {
      ...standing,
      commits: submissions.flatMap(({ state, landedCommits }) => (state === "landed" ? JSON.parse(landedCommits) : [])),
      files: [...new Set(files.get(standing.name)?.flat())],
      attempts,
      seconds,
      tokens: tokens?.total ?? null,
    };
  });
  const counts = { tasks: tasks.length, ...Object.fromEntries(OUTCOMES.map((each) => [each, 0])) } as Report["counts"];
  for (const { outcome } of tasks) counts[outcome]++;
  const redTarget = findRedTarget(scope);
  const report = {
    workstreamName: scope.workstream.name,
    lastRun: readLastRun(scope, isRunning),
    redTarget,
    pullRequest: knownPull(scope),
    attention: besideTasks(findAttention(scope, observations), tasks),
    tasks,
    counts,
    tokens: stats.total.tokens?.total ?? null,
  };
  return { report: { ...report, nextSteps: stepsAfter(scope, report, isRunning) }, readings };
}
