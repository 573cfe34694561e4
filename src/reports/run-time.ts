import { groupBy } from "../base/list";
import type { Scope } from "../context/context";
import { gateRunsOf } from "../landing/gate-runs";
import { allEdges } from "../tasks/edges";
import { chainEfforts } from "../tasks/schedule";
import { lookUpTask } from "../tasks/task";
import { type Activity, readRuns, readSpans, type Span } from "./spans";
import type { Stint } from "./stints";

/** The seconds of a workstream's runs, each counted once. `other` is mu's own time, and that of starting agents. */
export type TimeSpent = Record<Activity | "other", number>;

export interface RunTime {
  seconds: number;
  spent: TimeSpent;
  /** What the same work would have taken at best, with as many agents as it could use. */
  secondsWithMoreAgents: number;
  /** What would have to change for it to go much faster. */
  limitedBy: "agents" | "gate" | "plan";
}

type Stretch = Pick<Span, "from" | "to">;

/** A moment goes to the first of these that is going on, so the gate counts only while no agent is at work. */
const PRECEDENCE = ["agents", "gate", "setup", "people", "limits"] as const;
/** More agents help if they would save more than this share of the time. */
const WORTHWHILE = 0.2;

export function shareOutTime(runs: Stretch[], spans: Span[]): TimeSpent {
  const kindOf = ({ activity, agent }: Span): Activity | "pause" =>
    activity === "people" && !agent ? "pause" : activity;
  const stretches = [
    ...runs.map((run) => ({ ...run, kind: "run" as const })),
    ...spans.map((span) => ({ ...span, kind: kindOf(span) })),
  ];
  const edges = stretches.flatMap(({ from, to, kind }) => [
    { at: from, kind, change: 1 },
    { at: to, kind, change: -1 },
  ]);
  const going = { run: 0, pause: 0, agents: 0, gate: 0, setup: 0, people: 0, limits: 0 };
  const spent = { agents: 0, gate: 0, setup: 0, limits: 0, people: 0, other: 0 };
  let last = 0;
  for (const { at, kind, change } of edges.sort((a, b) => a.at - b.at)) {
    // Agents keep their claims during a pause.
    const activity = going.pause > 0 ? "people" : PRECEDENCE.find((each) => going[each] > 0);
    if (going.run > 0) spent[activity ?? "other"] += (at - last) / 1000;
    going[kind] += change;
    last = at;
  }
  return spent;
}

const secondsIn = (stretches: Stretch[]): number => stretches.reduce((sum, { from, to }) => sum + to - from, 0) / 1000;

/** The least time that the plan's longest chain needs, and the least that the gate does, at the pace that they had. */
function lowerBounds(scope: Scope, work: Span[]): { plan: number; gate: number } {
  const gates = gateRunsOf(scope).flatMap(({ startedAt, endedAt, outcome }) =>
    endedAt !== null && outcome !== "stopped" ? { from: startedAt, to: endedAt, outcome } : [],
  );
  const oneGate = secondsIn(gates) / Math.max(1, gates.length);
  const tasks = [...groupBy(work, ({ task }) => task ?? "")].flatMap(([name, spans]) => {
    const task = lookUpTask(scope, name);
    return task ? { id: task.id, effortDays: secondsIn(spans) + oneGate } : [];
  });
  const quickest = tasks.reduce((least, { effortDays }) => Math.min(least, effortDays), Infinity);
  const failures = gates.filter(({ outcome }) => outcome === "failed").length;
  return {
    plan: [...chainEfforts(tasks, allEdges(scope)).values()].reduce((longest, each) => Math.max(longest, each), 0),
    // The gate has nothing to do until the quickest task is done.
    gate:
      (tasks.length > 0 ? quickest - oneGate : 0) +
      (Math.ceil(tasks.length / scope.workstream.batch) + failures) * oneGate,
  };
}

export function readRunTime(scope: Scope, stints: Stint[]): RunTime | null {
  const runs = readRuns(scope);
  if (runs.length === 0) return null;
  const spans = readSpans(scope, stints);
  const [seconds, spent] = [secondsIn(runs), shareOutTime(runs, spans)];
  const isInRun = (span: Span): boolean => runs.some(({ from, to }) => span.from < to && span.to > from);
  const work = spans.filter((span) => span.activity === "agents" && isInRun(span));
  const { plan, gate } = lowerBounds(scope, work);
  const beyondAgents = spent.setup + spent.limits + spent.people + spent.other;
  const secondsWithMoreAgents = Math.min(seconds, Math.max(plan, gate) + beyondAgents);
  const otherLimit = gate > plan ? "gate" : "plan";
  const limitedBy = secondsWithMoreAgents < seconds * (1 - WORTHWHILE) ? "agents" : otherLimit;
  return { seconds, spent, secondsWithMoreAgents, limitedBy };
}
