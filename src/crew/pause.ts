import { type AgentRow, agentsOf, inputLock, isIdle, reloadAgent } from "../agents/agent";
import { interruptAgent } from "../agents/keyboard";
import { observeUntilSettled } from "../agents/observe";
import { stopsSoon } from "../agents/watch";
import { messageOf } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { deliverNext } from "../messages/deliver";
import { enqueue, pushQueue } from "../messages/send";
import { pauseIsOver } from "../prompts/notices";
import { withLock } from "../store/lock";
import { claimsOf } from "../tasks/queries";
import { openReviewBy } from "../tasks/reviews";
import { isPaused, setPaused } from "../workstreams/pause";
import { refuseRunAgent } from "../workstreams/run-agents";

export interface Pause {
  changed: boolean;
  /** The agents whose turn was stopped, and those that were busy and did not stop. */
  interrupted: string[];
  stillBusy: string[];
}

const claimsAsText = (scope: Scope, { name }: AgentRow): string =>
  [...claimsOf(scope, name).map(({ id, claimedAt }) => `${id}@${claimedAt}`), openReviewBy(scope, name)?.id ?? []]
    .flat()
    .join();

async function stop(scope: Scope, agent: AgentRow, pause: Pause): Promise<void> {
  const pausedIn = claimsAsText(scope, agent);
  // A message whose sender died half way is finished even in a pause, and its turn must begin before it can be stopped.
  await withLock(inputLock(scope, agent.name), () => deliverNext(scope, reloadAgent(scope, agent)));
  // The key that stops a turn would answer a dialog, and most CLIs exit on a no to their question of trust.
  const { changed } = await interruptAgent(scope, agent.name, { leavesDialog: true });
  if (!changed) return;
  scope.store.update("agents", agent, { pausedIn });
  ((await stopsSoon(scope, agent)) ? pause.interrupted : pause.stillBusy).push(agent.name);
}

/** Holds dispatch, queued prompts and landing, and then stops every worker's turn. Pausing again tries those again. */
export async function pauseCrew(scope: Scope): Promise<Pause> {
  refuseRunAgent(scope, "pause the crew");
  const changed = scope.store.write(() => {
    if (isPaused(scope)) return false;
    setPaused(scope, true);
    logEvent(scope, "crew.paused", `Paused ${scope.workstream.name}`, {});
    return true;
  });
  const pause: Pause = { changed, interrupted: [], stillBusy: [] };
  const workers = agentsOf(scope).filter(
    ({ name, status }) => name !== LEAD && name !== scope.caller && status !== "terminated",
  );
  await Promise.all(
    workers.map((agent) =>
      stop(scope, agent, pause).catch((error) => scope.warn(`${agent.name} was not interrupted: ${messageOf(error)}`)),
    ),
  );
  return { changed, interrupted: pause.interrupted.sort(), stillBusy: pause.stillBusy.sort() };
}

/** One whose task has closed or gone elsewhere has nothing to go on with, and nor has a run's agent with no task. */
function hasWorkLeft(scope: Scope, agent: AgentRow): boolean {
  const claims = claimsAsText(scope, agent);
  return agent.pausedIn === claims && (claims !== "" || agent.seat === null);
}

/** Ends a pause, if there is one, and tells each agent that it stopped to go on. */
export async function endPause(scope: Scope): Promise<boolean> {
  if (!isPaused(scope)) return false;
  refuseRunAgent(scope, "end a pause");
  const stopped = agentsOf(scope).filter(({ pausedIn }) => pausedIn !== null);
  // One that did not stop has gone on by itself.
  const looks = await Promise.allSettled(stopped.map((agent) => observeUntilSettled(scope, agent)));
  const goingOn = looks.flatMap((look) =>
    look.status === "fulfilled" && !isIdle(look.value.agent.status) ? look.value.agent.id : [],
  );
  // In one transaction, so that a run never finds such an agent idle with no message, and reminds it.
  const messages = scope.store.write(() => {
    if (!isPaused(scope)) return [];
    setPaused(scope, false);
    logEvent(scope, "crew.resumed", `Resumed ${scope.workstream.name}`, {});
    return stopped.flatMap((agent) => {
      const isToBeTold = !goingOn.includes(agent.id) && hasWorkLeft(scope, reloadAgent(scope, agent));
      scope.store.update("agents", agent, { pausedIn: null });
      if (!isToBeTold || agent.status === "terminated") return [];
      return { agent, message: enqueue(scope, agent, pauseIsOver(agent, claimsOf(scope, agent.name)[0])) };
    });
  });
  await Promise.all(messages.map(({ agent, message }) => pushQueue(scope, agent, message)));
  return true;
}
