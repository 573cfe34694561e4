import { listSome } from "../../base/text";
import type { Scope } from "../../context/context";
import { gateRunsOf } from "../../landing/gate-runs";
import { reviewsHandedOut } from "../../tasks/reviews";
import { readSpans } from "../spans";
import { readStints } from "../stints";
import type { Bar } from "./data";

// An agent's name holds no space, so these are no agent's.
const [GATE, CREW] = ["the gate", "the crew"];

/** Unlike its span, a gate's bar says whose work was in it and whether it passed. */
function barsOfGate(scope: Scope): Bar[] {
  return gateRunsOf(scope).map(({ names, outcome, startedAt, endedAt }) => {
    const tasks: string[] = JSON.parse(names);
    return {
      lane: GATE,
      kind: outcome === "failed" || outcome === "could not run" ? "gate_failed" : "gate",
      label: listSome(tasks, 3) || "the target alone",
      task: tasks.at(-1),
      from: startedAt,
      to: endedAt ?? scope.now(),
    };
  });
}

/** In the order of their lanes: the agents by name, the gate, and what held up the whole crew. */
export function readBars(scope: Scope): Bar[] {
  const reviewers = new Set(reviewsHandedOut(scope).map(({ reviewer }) => reviewer));
  const bars = readSpans(scope, readStints(scope))
    .filter(({ agent, activity }) => agent !== undefined || activity === "people" || activity === "limits")
    .map(({ agent = CREW, activity, task, from, to }): Bar => {
      const kind = activity === "agents" && reviewers.has(agent) ? "review" : activity;
      return { lane: agent, kind, label: task ?? "", task, from, to };
    });
  const { compare } = new Intl.Collator("en", { numeric: true });
  const ofAgents = bars.filter(({ lane }) => lane !== CREW).sort((a, b) => compare(a.lane, b.lane));
  return [...ofAgents, ...barsOfGate(scope), ...bars.filter(({ lane }) => lane === CREW)];
}
