import { isOfAccount } from "../../adapters/trouble";
import { isIdle } from "../../agents/agent";
import { LEAD } from "../../base/limits";
import { type Claim, hasStepUnderWay, type LiveAgent, mayTry, type Round, type Supervision } from "./round";

/** For how long an agent must be idle to have stopped. With no hooks, silent work looks the same. */
const STOPPED_AFTER_MS = { withHooks: 1500, withoutHooks: 20_000 };
export const MOST_API_ERRORS = 10;

/** 2 s, doubling up to 5 minutes: about a quarter of an hour in all. */
export const backOffMs = (errors: number): number => Math.min(2000 * 2 ** errors, 300_000);

/** The task that a worker has left open, if it is idle and waits for nothing. */
export function abandonedTask({ name, status, hasQueue, claims: [task] }: LiveAgent): Claim | undefined {
  return isIdle(status) && name !== LEAD && !hasQueue && !task?.waitsForLead ? task : undefined;
}

function respond(
  { apiError, troubleKind, hookState }: LiveAgent,
  { reminders, apiErrors }: Claim,
): { kind: Supervision["kind"]; afterMs: number } {
  if (apiError === undefined) {
    const afterMs = hookState === null ? STOPPED_AFTER_MS.withoutHooks : STOPPED_AFTER_MS.withHooks;
    return { kind: reminders > 0 ? "take back" : "remind", afterMs };
  }
  // The rules see such an agent only once its account may work.
  if (isOfAccount(troubleKind)) return { kind: "go on", afterMs: 0 };
  return apiErrors < MOST_API_ERRORS
    ? { kind: troubleKind === "context" ? "start afresh" : "retry", afterMs: backOffMs(apiErrors) }
    : { kind: "take back", afterMs: 0 };
}

/** A step for each agent that has stopped with a task, and the moment at which that step is due. */
export function supervise(round: Round): { step: Supervision; dueAt: number }[] {
  return round.agents.flatMap((agent) => {
    const task = abandonedTask(agent);
    if (!task || hasStepUnderWay(round, agent.name)) return [];
    const { kind, afterMs } = respond(agent, task);
    const step = { kind, agent: agent.name, task: task.name, claimedAt: task.claimedAt, apiError: agent.apiError };
    const dueAt = Math.max(agent.statusSince, task.claimedAt ?? 0) + afterMs;
    // An agent on a host must have been seen idle at that moment, as one here is by the round's own look.
    const awaitsLook = dueAt <= round.now && dueAt > (agent.seenAt ?? round.now);
    return mayTry(round, step) && !awaitsLook ? { step, dueAt } : [];
  });
}
