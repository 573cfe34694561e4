import { lifeLock, lookUpAgent, reloadAgent } from "../agents/agent";
import { endProgram } from "../agents/end";
import { interruptAgent } from "../agents/keyboard";
import { stopsSoon } from "../agents/watch";
import { formatDuration } from "../base/text";
import { removeAgent } from "../crew/close-agent";
import { logEvent } from "../journal/act";
import { withLock } from "../store/lock";
import { endAttempt, stillClaimed } from "./attempts";
import type { Step } from "./rules/round";
import type { Run } from "./run-state";

/** What an agent was busy with. */
interface Assignment {
  isOver(): boolean;
  takeBack(why: string): unknown;
}

/** Stops an agent that has been busy for too long, or else ends its program, and then takes back what it was doing. */
export async function stopOverdue({ scope }: Run, name: string, { isOver, takeBack }: Assignment): Promise<void> {
  const busy = lookUpAgent(scope, name);
  if (isOver() || busy?.status !== "busy") return;
  // Its warning that the agent is still at work would be out of date a moment later.
  await interruptAgent({ ...scope, warn() {} }, name, { leavesDialog: true });
  const hasStopped = await stopsSoon(scope, busy);
  // The lock keeps a reconcile from taking the end of its program for a death.
  await withLock(lifeLock(scope, name), async () => {
    const agent = reloadAgent(scope, busy);
    if (isOver() || agent.status === "terminated" || agent.token !== busy.token) return;
    const why = `${name} was still busy after ${formatDuration(scope.workstream.taskTimeout * 1000)} (--task-timeout)`;
    const outcome = hasStopped ? "was interrupted" : "would not stop, so it was ended";
    logEvent(scope, "agent.timed_out", `${why}, and ${outcome}`, { agent: name, hasStopped });
    if (!hasStopped) await endProgram(scope, agent);
    await takeBack(why);
    // A person's own agent is left on the list, where it can be restarted with its conversation.
    if (!hasStopped && agent.seat !== null) await removeAgent(scope, agent);
  });
}

export function timeOut(run: Run, { agent, claim }: Step & { kind: "time out" }): Promise<void> {
  const claimed = claim && { agent, task: claim.name, claimedAt: claim.claimedAt };
  return stopOverdue(run, agent, {
    isOver: () => claimed !== undefined && !stillClaimed(run.scope, claimed),
    takeBack: (why) => claimed && endAttempt(run.scope, claimed, why),
  });
}
