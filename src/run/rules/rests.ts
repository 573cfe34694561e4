import { isOfAccount } from "../../adapters/trouble";
import { isIdle } from "../../agents/agent";
import { knownReset, type RestRow } from "../../agents/rests";
import { LEAD } from "../../base/limits";
import { hasStepUnderWay, type LiveAgent, mayTry, type Round } from "./round";

// When an account that was refused may be used again, and by whom.

/** The provider's clock may be a little behind ours. */
const AFTER_RESET_MS = 1000;
/** A task that another account could do is not risked on a try sooner than this. */
const LEAST_WAIT_WITH_OTHERS_MS = 60_000;
/** A CLI gives up on a refused request within this time, so a try that lasts longer has got through. */
const TRY_PASSES_AFTER_MS = 150_000;

/** 5 s, doubling up to 10 minutes. */
export const waitBeforeTryMs = (refusals: number): number => Math.min(5000 * 2 ** (refusals - 1), 600_000);

/** How an account's rest stands in one round. */
export interface Standing {
  rest: RestRow;
  /** While `trying`, one agent may work, to find out whether a limit with no reset time still holds. */
  phase: "resting" | "trying" | "over";
  /** That agent. With none, the run may start one. */
  trier?: string;
  /** Whether it has been given its prompt. */
  hasBegun?: boolean;
  /** When the phase changes by itself. */
  until: number;
}

/** Whether a run may give the agent work. */
export const isWorker = ({ name, claims, hasWorkspace, seat, status }: LiveAgent): boolean =>
  name !== LEAD && (claims.length > 0 || (hasWorkspace && (seat !== null || isIdle(status))));

function hasOtherAccount({ agents, accounts }: Round): boolean {
  const all = [...agents.filter(isWorker).map(({ account }) => account), ...(accounts?.ofSeats.values() ?? [])];
  return all.some((account) => !accounts?.rests.some((rest) => rest.account === account));
}

/** Best is one that can go on with a task in its own conversation. */
function chooseTrier(round: Round, agents: LiveAgent[]): LiveAgent | undefined {
  const canBegin = ({ status, claims }: LiveAgent): boolean => isIdle(status) && !claims[0]?.waitsForLead;
  return (
    agents.find(({ name }) => hasStepUnderWay(round, name)) ??
    agents.find((agent) => canBegin(agent) && agent.claims.length > 0) ??
    agents.find(canBegin) ??
    agents[0]
  );
}

function standingOf(round: Round, rest: RestRow): Standing {
  const { now } = round;
  if (rest.kind === "auth") return { rest, phase: "resting", until: Infinity };
  const reset = knownReset(rest);
  if (reset) return { rest, phase: now < reset + AFTER_RESET_MS ? "resting" : "over", until: reset + AFTER_RESET_MS };

  const agents = round.agents.filter((agent) => agent.account === rest.account && isWorker(agent));
  const trier = agents.find(
    ({ promptedAt, troubleKind }) => (promptedAt ?? 0) > rest.refusedAt && !isOfAccount(troubleKind),
  );
  if (trier) {
    const until = (trier.promptedAt ?? 0) + TRY_PASSES_AFTER_MS;
    return { rest, phase: now < until ? "trying" : "over", trier: trier.name, hasBegun: true, until };
  }
  const least = hasOtherAccount(round) ? LEAST_WAIT_WITH_OTHERS_MS : 0;
  const until = rest.refusedAt + Math.max(least, waitBeforeTryMs(rest.refusals));
  if (now < until) return { rest, phase: "resting", until };
  return { rest, phase: "trying", trier: chooseTrier(round, agents)?.name, until: Infinity };
}

export const standingsIn = (round: Round): Standing[] =>
  round.accounts?.rests.map((rest) => standingOf(round, rest)) ?? [];

/** Whether the agent's CLI is waiting for a reset on its own, and would then go on with whatever it was doing. */
export function mustLeaveWait(round: Round, agent: LiveAgent): boolean {
  const isRetrying =
    agent.status === "busy" &&
    agent.troubleKind === "limit" &&
    agent.hookState === "prompt" &&
    awaitsReset(round, agent);
  const isWaiting = agent.showsLimitWait === true || isRetrying;
  return isWaiting && isWorker(agent) && mayTry(round, { kind: "leave wait", agent: agent.name });
}

const awaitsReset = ({ accounts, now }: Round, { account }: LiveAgent): boolean =>
  accounts?.rests.some((rest) => rest.account === account && (knownReset(rest) ?? 0) > now) === true;
