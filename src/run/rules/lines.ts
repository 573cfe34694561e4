import { isIdle } from "../../agents/agent";
import type { Seat } from "../crew-plan";
import { type Line, type LiveAgent, type Round, type Step, silentLineTo } from "./round";

// Who works while some hosts do not answer. Their agents work on unseen, so each keeps its task and its place for a while.

export const isGivenUp = ({ now }: Round, line: Line | undefined): boolean =>
  line !== undefined && line.givenUpAt <= now;

function asKnown(round: Round, agents: LiveAgent[]): LiveAgent[] {
  return agents.flatMap((agent): LiveAgent | [] => {
    const line = silentLineTo(round, agent.host);
    // Only a look can tell that an agent is idle.
    if (!line) return agent.seenAt === null && isIdle(agent.status) ? { ...agent, status: "busy" } : agent;
    if (agent.claims.length === 0 || isGivenUp(round, line)) return [];
    return { ...agent, status: "unreachable", showsLimitWait: false };
  });
}

/** The round without what cannot be done across a silent line, and the steps for the lines that have been down too long. */
export function coverForLines(whole: Round): { round: Round; steps: Step[]; dueAt: number } {
  const { now, lines = [], agents, reviews, registered } = whole;
  const holdsTask = ({ host }: Line): boolean =>
    [...agents, ...(reviews?.agents ?? [])].some((agent) => agent.host === host && agent.claims.length > 0);
  const gate = lines.find(({ hasGate, isDown }) => hasGate && isDown);
  const holdsStep = (line: Line): boolean => line.holdsStep || (line === gate && whole.toLand.length > 0);
  const round: Round = {
    ...whole,
    agents: asKnown(whole, agents),
    reviews: reviews && { ...reviews, agents: asKnown(whole, reviews.agents) },
    // A dead agent is closed only once its workspace can be saved.
    registered: registered.map((agent) => (silentLineTo(whole, agent.host) ? { ...agent, seat: null } : agent)),
    lines: lines.map((line) => ({ ...line, holdsStep: holdsStep(line) })),
    ...(gate && { toLand: [], isTargetUnknown: false }),
  };
  return {
    round,
    steps: lines
      .filter((line) => isGivenUp(whole, line) && holdsTask(line))
      .map(({ host }): Step => ({ kind: "leave host", host })),
    dueAt: Math.min(...lines.map(({ givenUpAt }) => givenUpAt).filter((at) => at > now)),
  };
}

export function awaitsLine(round: Round, seats: Seat[]): boolean {
  const hasWork = !round.isOverBudget && round.nextTasks.length > 0;
  const holdsWorkUp = ({ host, holdsStep }: Line): boolean =>
    holdsStep ||
    round.agents.some((agent) => agent.host === host) ||
    (hasWork && seats.some((seat) => seat.host === host));
  return (round.lines ?? []).some((line) => line.isDown && !isGivenUp(round, line) && holdsWorkUp(line));
}
