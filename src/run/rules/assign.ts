import { adapterNamed } from "../../adapters/registry";
import { isIdle } from "../../agents/agent";
import { FULL_ACCESS } from "../../agents/roles";
import { suits } from "../../crew/dispatch";
import { emptySeats, type Seat, seatId } from "../crew-plan";
import { hasStepUnderWay, type LiveAgent, mayTry, type Round, type Step, silentLineTo } from "./round";

const spawnsIn = ({ underWay }: Round): (Step & { kind: "spawn" })[] =>
  underWay.filter((step) => step.kind === "spawn");

/** The agents that the run counts as its crew. One that a person started and is using for something else is not. */
function membersOf(round: Round): LiveAgent[] {
  const starting = spawnsIn(round).map(({ agent }) => agent);
  return round.agents
    .filter(({ name, hasWorkspace }) => hasWorkspace && !starting.includes(name))
    .filter(
      ({ seat, status, claims, wasBriefed }) => seat !== null || isIdle(status) || claims.length > 0 || wasBriefed,
    );
}

/** How many more tasks may start. */
export function roomIn(round: Round): number {
  const occupied = membersOf(round).filter(({ name, claims }) => claims.length > 0 || hasStepUnderWay(round, name));
  return Math.max(0, round.size - occupied.length);
}

/** Seats for a CLI come before seats for a role. An agent that was started for an extra role takes no seat. */
function seatsToFill(round: Round): Seat[] {
  const present = [
    ...membersOf(round).map(({ seat, cli, role, host }) => ({
      key: seat ?? (role === FULL_ACCESS ? cli : role),
      host,
    })),
    ...spawnsIn(round).map(({ seat }) => seat),
  ];
  const isSilent = ({ host }: Seat): boolean => silentLineTo(round, host) !== undefined;
  const seated = present.filter(({ key = "" }) => adapterNamed(key) || !round.extraRoles.includes(key)).map(seatId);
  // An agent that fits no seat takes the last, so those that cannot be filled just now go there.
  const crew = round.crew.toSorted((a, b) => Number(isSilent(a)) - Number(isSilent(b)));
  return emptySeats(crew, seated).sort((a, b) => Number(Boolean(a.role)) - Number(Boolean(b.role)));
}

/** A role that the crew does not list gets its agent where the crew is: here if any of it is, and else on one of its hosts. */
export function seatsForRole({ crew }: Round, role: string): Seat[] {
  const listed = crew.filter(({ key }) => key === role);
  if (listed.length > 0) return listed;
  const hosts = crew.length > 0 && crew.every(({ host }) => host) ? crew.map(({ host }) => host) : [undefined];
  return hosts.map((host) => ({ key: role, count: 1, host, role: { mayEdit: false } }));
}

/** Who could take a task, now or soon. Each is taken off its list once a task counts on it. */
interface Pool {
  free: LiveAgent[];
  soonFree: LiveAgent[];
  inDialog: LiveAgent[];
  starting: Seat[];
  seats: Seat[];
}

function poolOf(round: Round): Pool {
  const withoutTask = membersOf(round).filter(({ claims }) => claims.length === 0);
  const unoccupied = withoutTask.filter(({ name }) => !hasStepUnderWay(round, name));
  return {
    free: unoccupied
      .filter(({ status, hasQueue, wasBriefed }) => isIdle(status) && !hasQueue && !(round.once && wasBriefed))
      .sort((a, b) => Number(a.role !== FULL_ACCESS) - Number(b.role !== FULL_ACCESS)),
    soonFree: unoccupied.filter(({ status }) => status === "busy" || status === "spawning"),
    inDialog: withoutTask.filter(({ status }) => status === "needs_permission"),
    starting: spawnsIn(round).map(({ seat }) => seat),
    seats: seatsToFill(round),
  };
}

function takeFirst<Item>(items: Item[], test: (item: Item) => boolean): Item | undefined {
  const index = items.findIndex(test);
  return index < 0 ? undefined : items.splice(index, 1)[0];
}

/** A workspace that was left behind goes to the next agent of its name, which must then be on the same machine. */
function unusedName(round: Round, { host }: Seat): string {
  const elsewhere = round.workspaces?.filter((workspace) => workspace.host !== (host ?? null));
  for (let number = 1; ; number++) {
    const name = `${round.namePrefix ?? "worker"}-${number}`;
    if (elsewhere?.some(({ agentName }) => agentName === name)) continue;
    if (!round.registered.some((agent) => agent.name === name) && !hasStepUnderWay(round, name)) return name;
  }
}

/** Briefs a free agent, or else waits for one that will soon be free, or else starts one. */
function stepFor(round: Round, pool: Pool, task: Round["nextTasks"][number]): Step | undefined {
  const role = task.role === FULL_ACCESS ? null : task.role;
  const fits = (agent: LiveAgent): boolean =>
    suits(agent, task) && (agent.role === (role ?? FULL_ACCESS) || !round.extraRoles.includes(agent.role));
  const fitsSeat = (seat: Seat): boolean => (role ? seat.key === role : (seat.role?.mayEdit ?? true));

  const agent = takeFirst(pool.free, fits);
  if (agent) return { kind: "brief", agent: agent.name, task: task.name };
  if (takeFirst(pool.soonFree, fits) || takeFirst(pool.starting, fitsSeat)) return undefined;
  // An extra role has no count to limit it, so without this each dialog would start one more agent.
  if (role && takeFirst(pool.inDialog, fits)) return undefined;
  // Agents that die before their first prompt would otherwise be replaced for ever.
  if (round.earlyDeaths > round.size * round.mostAttempts) return undefined;

  const spawnFor = (seat: Seat): Step => ({ kind: "spawn", agent: unusedName(round, seat), seat });
  const isExtra = role && !round.crew.some(({ key }) => key === role);
  const seats = isExtra ? seatsForRole(round, role) : pool.seats;
  const seat = takeFirst(seats, (each) => fitsSeat(each) && mayTry(round, spawnFor(each)));
  return seat && spawnFor(seat);
}

export function assignTasks(round: Round): Step[] {
  if (round.isOverBudget) return [];
  const pool = poolOf(round);
  const steps: Step[] = [];
  // Tasks with a role choose first, since only some agents can take them.
  for (const task of round.nextTasks.slice(0, roomIn(round)).sort((a, b) => Number(!a.role) - Number(!b.role))) {
    const step = stepFor({ ...round, underWay: [...round.underWay, ...steps] }, pool, task);
    if (step) steps.push(step);
  }
  return steps;
}
