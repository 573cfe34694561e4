import { isOfAccount } from "../../adapters/trouble";
import { LEAD } from "../../base/limits";
import { hasStepUnderWay, type LiveAgent, mayTry, type Round, type Step } from "./round";

/** Whether the agent's time is running: it works for the run, and waits for no limit and no person. */
export function isOnTheClock({ name, status, seat, claims, troubleKind }: LiveAgent): boolean {
  const worksForRun = name !== LEAD && (claims.length > 0 || seat !== null);
  return worksForRun && status === "busy" && !isOfAccount(troubleKind) && !claims[0]?.waitsForLead;
}

/** A step for each agent whose time is running, and the moment at which that step is due. */
export function timeLimits(round: Round): { step: Step; dueAt: number }[] {
  if (!round.taskTimeoutMs) return [];
  return round.agents.filter(isOnTheClock).flatMap(({ name, busyMs, claims: [claim] }) => {
    const step: Step = { kind: "time out", agent: name, claim };
    const isFree = !hasStepUnderWay(round, name) && mayTry(round, step);
    return isFree ? { step, dueAt: round.now + round.taskTimeoutMs - busyMs } : [];
  });
}
