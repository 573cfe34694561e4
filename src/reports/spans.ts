import { groupBy } from "../base/list";
import { lockPath, type Scope } from "../context/context";
import { readEvents } from "../journal/log";
import { gateRunsOf } from "../landing/gate-runs";
import { isLocked } from "../store/lock";
import { reviewsHandedOut } from "../tasks/reviews";
import type { Stint } from "./stints";

export type Activity = "agents" | "gate" | "setup" | "limits" | "people";

/** A stretch of time, with the agent whose time it was, if it was any one's. */
export interface Span {
  activity: Activity;
  from: number;
  to: number;
  agent?: string;
  task?: string;
}

const WAITS = {
  "agent.dialog": "people",
  "question.asked": "people",
  "plan.proposed": "people",
  "account.refused": "people",
  "account.limited": "limits",
} as const;
const GOES_ON = ["agent.approved", "agent.denied", "question.answered", "message.delivered"] as const;

const beginsWait = (type: string): type is keyof typeof WAITS => type in WAITS;

/** Cuts each claim into work and waits. Nothing records an answer that is given in the pane, so that wait runs on. */
function spansOfAgents(scope: Scope, stints: Stint[]): Span[] {
  const events = readEvents(scope, [...(Object.keys(WAITS) as (keyof typeof WAITS)[]), ...GOES_ON]);
  const bySubject = groupBy(events, ({ data }) => ("agent" in data ? `agent ${data.agent}` : `task ${data.task}`));
  return stints.flatMap(({ owner: agent, task, from, to = scope.now() }) => {
    const own = [...(bySubject.get(`agent ${agent}`) ?? []), ...(bySubject.get(`task ${task}`) ?? [])];
    const turns = own.filter(({ at }) => at >= from && at < to).sort((a, b) => a.at - b.at);
    const spans: Span[] = [{ activity: "agents", from, to, agent, task }];
    for (const { type, at } of turns) {
      const [last, activity] = [spans.at(-1), beginsWait(type) ? WAITS[type] : "agents"] as const;
      if (!last || last.activity === activity) continue;
      last.to = at;
      spans.push({ activity, from: at, to, agent, task });
    }
    return spans;
  });
}

const spansOfReviewers = (scope: Scope): Span[] =>
  reviewsHandedOut(scope).map(({ reviewer, taskName, startedAt, endedAt }) => ({
    activity: "agents",
    from: startedAt,
    to: endedAt ?? scope.now(),
    agent: reviewer,
    task: taskName,
  }));

function spansOfGate(scope: Scope): Span[] {
  return gateRunsOf(scope).flatMap(({ startedAt, setupMs, endedAt }): Span[] => [
    { activity: "setup", from: startedAt, to: startedAt + setupMs },
    { activity: "gate", from: startedAt + setupMs, to: endedAt ?? scope.now() },
  ]);
}

/** Set-ups, and what holds up the whole crew or a whole account. */
function spansOfCrew(scope: Scope): Span[] {
  const types = ["workspace.set_up", "crew.paused", "crew.resumed", "account.limited", "account.resumed"] as const;
  const spans: Span[] = [];
  const open = new Map<string, Span>();
  for (const { type, data, at } of readEvents(scope, types)) {
    if (type === "workspace.set_up") {
      spans.push({ activity: "setup", from: at - data.milliseconds, to: at, agent: data.agent });
      continue;
    }
    const key = "account" in data ? `account ${data.account}` : "pause";
    const begun = open.get(key);
    if (type === "crew.resumed" || type === "account.resumed") {
      if (begun) begun.to = at;
      open.delete(key);
    } else if (!begun) {
      const span: Span = { activity: type === "crew.paused" ? "people" : "limits", from: at, to: scope.now() };
      spans.push(span);
      open.set(key, span);
    }
  }
  return spans;
}

/** All that is known of where the workstream's time went. Spans overlap. */
export const readSpans = (scope: Scope, stints: Stint[]): Span[] => [
  ...spansOfAgents(scope, stints),
  ...spansOfReviewers(scope),
  ...spansOfGate(scope),
  ...spansOfCrew(scope),
];

/** When each run began and ended. One that was killed ends with the last claim or landing that is known of it. */
export function readRuns(scope: Scope): Pick<Span, "from" | "to">[] {
  const types = ["crew.run_started", "run.finished", "run.paused", "task.dispatched", "work.landed"] as const;
  const runs: Pick<Span, "from" | "to">[] = [];
  let open: Pick<Span, "from" | "to"> | undefined;
  for (const { type, at } of readEvents(scope, types)) {
    if (type === "crew.run_started") {
      open = { from: at, to: at };
      runs.push(open);
    } else if (open) open.to = at;
    if (type === "run.finished" || type === "run.paused") open = undefined;
  }
  if (open && isLocked(lockPath(scope, "run"))) open.to = scope.now();
  return runs;
}
