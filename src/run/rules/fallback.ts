import { isIdle } from "../../agents/agent";
import { type Seat, seatId, seatOf } from "../crew-plan";
import { seatsForRole } from "./assign";
import { isGivenUp } from "./lines";
import { isWorker, mustLeaveWait, type Standing, standingsIn } from "./rests";
import { hasStepUnderWay, type LiveAgent, mayTry, type Round, retryKey, type Step, silentLineTo } from "./round";
import { abandonedTask } from "./supervise";

// Who works while some accounts rest. The other rules see a round that holds only those, and so know nothing of rests.

export interface Cover {
  /** The round without the agents and seats that may not work, and with their tasks first among the next. */
  round: Round;
  /** The resting agent that holds each of those tasks. */
  holders: Map<string, string>;
  steps: Step[];
  /** The limit whose end would let work go on soonest. */
  awaited?: Standing;
  dueAt: number;
}

const spawnOf = (seat: Seat): Step => ({ kind: "spawn", agent: "", seat });

const standingOfSeat = ({ accounts }: Round, standings: Standing[], seat: Seat): Standing | undefined =>
  standings.find(({ rest }) => rest.account === accounts?.ofSeats.get(seatId(seat)));

/** The agents that only the fallback's list has a seat for. Those with a task take the crew's seats first. */
function fallbackAgents({ agents, crew, accounts }: Round): LiveAgent[] {
  return [...new Set(accounts?.fallback.map(seatId))].flatMap((id) =>
    agents
      .filter((agent) => seatOf(agent) === id)
      .sort((a, b) => b.claims.length - a.claims.length)
      .slice(crew.filter((seat) => seatId(seat) === id).reduce((sum, { count }) => sum + count, 0)),
  );
}

/** The seats for which no agent is to be started. A resting agent closes its own, whatever account that was thought to have. */
function closedSeats(round: Round, standings: Standing[], resting: LiveAgent[]): Seat[] {
  const isClosed = (seat: Seat): boolean => {
    const standing = standingOfSeat(round, standings, seat);
    return standing !== undefined && (standing.phase !== "trying" || standing.trier !== undefined);
  };
  return [
    ...[...round.crew, ...(round.accounts?.fallback ?? [])].filter(isClosed),
    ...resting.flatMap(({ seat, host }) => (seat === null ? [] : { key: seat, count: 1, host: host ?? undefined })),
  ];
}

/** A free fallback agent would take every task, and so the crew's account would never be tried. */
function isTryWaitingForTask(round: Round, standings: Standing[]): boolean {
  const canTry = (seat: Seat): boolean => {
    const { phase, hasBegun, trier } = standingOfSeat(round, standings, seat) ?? {};
    if (phase !== "trying" || hasBegun || seat.role?.mayEdit === false) return false;
    const agent = round.agents.find(({ name }) => name === trier);
    return agent ? isIdle(agent.status) && agent.claims.length === 0 : mayTry(round, spawnOf(seat));
  };
  return round.nextTasks.some(({ role }) => !role) && round.crew.some(canTry);
}

function awaitedLimit(round: Round, standings: Standing[], seats: Seat[]): Standing | undefined {
  const hasWork = !round.isOverBudget && round.nextTasks.length > 0;
  const holdsWorkUp = (standing: Standing): boolean =>
    (hasWork && seats.some((seat) => standingOfSeat(round, standings, seat) === standing)) ||
    round.agents
      .filter((agent) => agent.account === standing.rest.account && isWorker(agent))
      .some(({ claims: [task] }) => (task ? !task.waitsForLead : hasWork));
  return standings
    .filter((standing) => standing.phase === "resting" && standing.rest.kind === "limit" && holdsWorkUp(standing))
    .sort((a, b) => a.until - b.until)[0];
}

function upkeep(round: Round, standings: Standing[], unneeded: LiveAgent[]): Step[] {
  const isFree = ({ name }: LiveAgent): boolean => !hasStepUnderWay(round, name);
  const waiting = round.agents.filter((agent) => isFree(agent) && mustLeaveWait(round, agent));
  const leaving = unneeded.filter((agent) => isFree(agent) && isIdle(agent.status) && !agent.hasQueue);
  return [
    ...standings.filter(({ phase }) => phase === "over").map(({ rest }): Step => ({ kind: "end rest", rest })),
    ...waiting.map(({ name }): Step => ({ kind: "leave wait", agent: name })),
    ...leaving
      .filter((agent) => !waiting.includes(agent))
      .map(({ name }): Step => ({ kind: "close", agent: name, diedEarly: false }))
      .filter((step) => mayTry(round, step)),
  ];
}

export function coverForRests(round: Round): Cover {
  const standings = standingsIn(round);
  const resting = round.agents.filter(({ name, account }) =>
    standings.some(({ rest, phase, trier }) => rest.account === account && (phase !== "trying" || trier !== name)),
  );
  const standIns = fallbackAgents(round);
  const isCrewShort =
    round.crew.some(
      (seat) => standingOfSeat(round, standings, seat) || isGivenUp(round, silentLineTo(round, seat.host)),
    ) || resting.some((agent) => isWorker(agent) && !standIns.includes(agent));
  const usesFallback = isCrewShort && !isTryWaitingForTask(round, standings);
  const crew = usesFallback ? [...round.crew, ...(round.accounts?.fallback ?? [])] : round.crew;
  // A task that names a role gets an agent of that role, whether or not the fallback lists it too.
  const spare = standIns.filter(
    ({ claims, role }) => !claims[0] && !round.nextTasks.some((task) => task.role === role),
  );
  const agents = round.agents.filter((agent) => !resting.includes(agent) && (usesFallback || !spare.includes(agent)));

  const steps = upkeep(round, standings, isCrewShort ? [] : spare);
  const underWay = [...round.underWay, ...steps.filter(({ kind }) => kind === "leave wait")];
  const paused = [...round.paused, ...closedSeats(round, standings, resting).map(spawnOf).map(retryKey)];
  const held = resting
    .filter(({ name }) => !hasStepUnderWay({ ...round, underWay }, name))
    .flatMap((agent) => {
      const task = abandonedTask(agent);
      return task && mayTry(round, { kind: "brief", agent: "", task: task.name }) ? { task, holder: agent.name } : [];
    });
  // Otherwise a task that nobody can take would keep its place from one that somebody can.
  const hasTaker = ({ role }: { role: string | null }): boolean =>
    !role ||
    agents.some((agent) => agent.role === role) ||
    seatsForRole({ ...round, crew }, role).some((seat) => mayTry({ ...round, paused }, spawnOf(seat)));
  const isAnyoneOut = standings.length > 0 || Boolean(round.lines?.length);
  const nextTasks = isAnyoneOut
    ? [...held.map(({ task }) => task), ...round.nextTasks].filter(hasTaker)
    : round.nextTasks;
  return {
    round: { ...round, agents, crew, underWay, paused, nextTasks },
    holders: new Map(held.map(({ task, holder }) => [task.name, holder])),
    steps,
    awaited: awaitedLimit(
      { ...round, nextTasks: [...round.nextTasks, ...held.map(({ task }) => task)] },
      standings,
      crew,
    ),
    dueAt: Math.min(...standings.map(({ until }) => until).filter((until) => until > round.now)),
  };
}
