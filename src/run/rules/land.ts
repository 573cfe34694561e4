import { LEAD } from "../../base/limits";
import { mayTry, type Round, type Step } from "./round";

export const usesGate = ({ kind }: Step): boolean => kind === "land" || kind === "gate target" || kind === "try held";

export const onlyTriesAgain = (steps: Step[]): boolean =>
  steps.length > 0 && steps.every((step) => step.kind === "land" && step.isRetry);

const hasWorkers = ({ agents }: Round): boolean =>
  agents.some(({ name, claims }) => name !== LEAD && claims.length > 0);

const MOST_QUIET_MS = 5000;

/**
 * Tasks that start together tend to close together, and a gate that leaves with the first makes the rest wait a whole
 * gate. So it waits for a lull of a tenth of the gate's own time, and for three of those at most.
 */
export function gatheringEndsAt({ toLand, agents, batch, gateMs, once }: Round): number {
  const closes = toLand.filter(({ retryAt }) => retryAt === 0).map(({ updatedAt }) => updatedAt);
  const mayGetMore = agents.some(({ status, claims }) => status === "busy" && claims.length > 0);
  if (!gateMs || once || !mayGetMore || closes.length === 0 || closes.length >= batch) return 0;
  const lull = Math.min(gateMs / 10, MOST_QUIET_MS);
  return Math.min(Math.max(...closes) + lull, Math.min(...closes) + 3 * lull);
}

/** One gate at a time, for the oldest work first. With `once`, only for what was closed before the run began. */
export function landNext(round: Round): Step[] {
  if (round.underWay.some(usesGate) || gatheringEndsAt(round) > round.now) return [];
  const due = round.toLand
    .filter(({ retryAt, updatedAt }) => retryAt <= round.now && !(round.once && updatedAt > round.startedAt))
    .filter(({ name }) => mayTry(round, { kind: "land", task: name, behind: [] }));
  const [task, ...behind] = due.map(({ name }) => name);
  if (task) return [{ kind: "land", task, behind, isRetry: due.every(({ retryAt }) => retryAt > 0) }];
  return round.isTargetUnknown && !round.once && hasWorkers(round) ? [{ kind: "gate target" }] : [];
}

/**
 * When nothing else can move, the work that a red target holds is gated together, and then one task goes back to mend
 * the target. It is the same task each time, and it keeps its last attempt, so that it too lands once the target is green.
 */
export function tryHeldWork(round: Round): Step[] {
  const held = round.toLand.filter(({ isHeld }) => isHeld);
  const mayMove = hasWorkers(round) || (round.nextTasks.length > 0 && !round.isOverBudget);
  if (held.length === 0 || round.hasTriedHeld || mayMove) return [];
  const mender = held.find(
    ({ name, attempts }) => name === (round.mender ?? name) && attempts + 1 < round.mostAttempts,
  );
  const sendBack = round.isOverBudget ? undefined : mender?.name;
  const step: Step = { kind: "try held", tasks: held.map(({ name }) => name), sendBack };
  return mayTry(round, step) ? [step] : [];
}
