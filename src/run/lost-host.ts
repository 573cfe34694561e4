import { agentsOf } from "../agents/agent";
import { formatDuration, listSome } from "../base/text";
import { type HostRow, lookUpHost } from "../hosts/hosts";
import { act, logEvent } from "../journal/act";
import { claimsOf } from "../tasks/queries";
import { openReviewBy } from "../tasks/reviews";
import { moveTask } from "../tasks/transitions";
import { dropReview } from "./reviewers";
import type { Run } from "./run-state";

// What a run does when the line to a host is down. None of it uses an attempt.

/** A warning, so that it also reaches a program that reads JSON. It is given once for each break. */
export function tellOfBreak({ scope, toldOfBreaks }: Run, { host, lostAt, reason }: HostRow): void {
  if (lostAt === null || toldOfBreaks.get(host) === lostAt) return;
  toldOfBreaks.set(host, lostAt);
  const { hostTimeout } = scope.workstream;
  const limit = hostTimeout ? `until it has been down for ${formatDuration(hostTimeout * 1000)}` : "with no limit";
  scope.warn(`${host} cannot be reached: ${reason}. The run waits for it ${limit} (--host-timeout)`);
}

/** Frees the tasks and reviews of a host's agents. Each owner is told on its return, and what it wrote is saved then. */
export function takeFromHost({ scope }: Run, host: string): void {
  act(scope, () => {
    const lostAt = lookUpHost(scope, host)?.lostAt;
    if (!lostAt) return;
    const agents = agentsOf(scope).filter((agent) => agent.host === host);
    const claims = agents.flatMap(({ name }) => claimsOf(scope, name).map((task) => ({ agent: name, task })));
    const reviews = agents.flatMap(({ name }) => openReviewBy(scope, name) ?? []);
    const tasks = [...claims.map(({ task }) => task.name), ...reviews.map(({ taskName }) => taskName)];
    if (tasks.length === 0) return;
    const why = `${host} has been down for ${formatDuration(scope.now() - lostAt)}`;
    logEvent(scope, "host.timed_out", `${why}, so others may take ${listSome(tasks)}`, { host, tasks });
    for (const { agent, task } of claims) {
      moveTask(scope, task, "host lost");
      const words = `Took ${task.name} from ${agent}, whose host is down. No attempt is used`;
      logEvent(scope, "task.moved", words, { task: task.name, agent });
    }
    for (const review of reviews) dropReview(scope, review, "cancelled", why);
  });
}
