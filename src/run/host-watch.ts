import type { AgentRow } from "../agents/agent";
import { crewFingerprint } from "../agents/lists";
import type { Observation } from "../agents/observe";
import { nextObservationMs } from "../agents/watch";
import { explainError, type MusterError } from "../base/errors";
import type { Scope } from "../context/context";
import { reconcileHost } from "../crew/reconcile-host";
import { openLine } from "../hosts/call";
import { brokenLine, brokenLineOf } from "../hosts/failures";
import type { HostRow } from "../hosts/hosts";
import { signalCommit } from "../store/commit-signal";

/** A host that takes longer over a look is given nothing new until it has answered. */
const SLOW_MS = 3000;

export interface TimedObservation extends Observation {
  /** On a host: when it was seen. Null if it has started or been prompted since. */
  seenAt?: number | null;
}

interface Look {
  fingerprint: string;
  begunAt: number;
}

interface Answer extends Look {
  at: number;
  observations: Observation[];
  /** Why nothing could be seen. */
  failure?: MusterError;
}

/** Looks at each host beside the run's loop, so that a slow one holds up nothing else. Each answer wakes the loop. */
export class HostWatch {
  private readonly underWay = new Map<string, Look & { done: Promise<void> }>();
  private readonly answers = new Map<string, Answer>();
  private readonly scope: Scope;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  hasAnswered(host: string): boolean {
    return this.answers.has(host);
  }

  isSlow(host: string): boolean {
    return Date.now() - (this.underWay.get(host)?.begunAt ?? Infinity) >= SLOW_MS;
  }

  /** Whether the last look began no sooner than this moment, and nothing has been reported from the host since. */
  isCurrent(row: HostRow, since: number): boolean {
    const answer = this.answers.get(row.host);
    return answer?.fingerprint === this.fingerprintOf(row) && answer.begunAt >= since && !this.isSlow(row.host);
  }

  /** What is known of a live agent on this host. */
  observationOf(agent: AgentRow, { host, reason }: HostRow): TimedObservation {
    const answer = this.answers.get(host);
    const failure = reason === null ? answer?.failure : brokenLine(host, reason);
    if (failure) return { agent: { ...agent, status: "unreachable" }, why: failure.message, failure };
    const seen = answer?.observations.find((each) => each.agent.token === agent.token);
    // A death that the look could not record, as during a restart, is left to the next.
    const holds = seen?.agent.promptedAt === agent.promptedAt && seen.agent.status !== "terminated";
    if (!holds) return { agent, why: "", seenAt: null };
    // With the look's own row, each round would store anew what the last one learnt.
    return { ...seen, agent: { ...agent, status: seen.agent.status }, seenAt: answer?.at };
  }

  /** Begins a look if one is due, or if the last began before `since`. Gives the moment at which to ask again. */
  keepUp(row: HostRow, atRestMs: number, since: number): number {
    const now = Date.now();
    const answer = this.answers.get(row.host);
    const dueAt = answer ? answer.at + nextObservationMs(answer.observations, this.scope.now(), atRestMs) : now;
    if (!this.underWay.has(row.host) && now < dueAt && this.isCurrent(row, since)) return dueAt;
    const slowAt = (this.underWay.get(row.host) ?? this.begin(row)).begunAt + SLOW_MS;
    return slowAt > now ? slowAt : Infinity;
  }

  async finish(): Promise<void> {
    await Promise.all([...this.underWay.values()].map(({ done }) => done));
  }

  private fingerprintOf({ host, lostAt }: HostRow): string {
    return `${lostAt} ${crewFingerprint(this.scope, host)}`;
  }

  private begin(row: HostRow): Look {
    const look = { fingerprint: this.fingerprintOf(row), begunAt: Date.now() };
    const done = this.observe(row).then((found) => {
      this.underWay.delete(row.host);
      this.answers.set(row.host, { ...look, ...found, at: Date.now() });
      signalCommit(this.scope.store.path);
    });
    this.underWay.set(row.host, { ...look, done });
    return look;
  }

  private async observe({ host, lostAt }: HostRow): Promise<Pick<Answer, "observations" | "failure">> {
    const { scope } = this;
    try {
      // With no agent there, nothing else would have the line tried again.
      if (lostAt !== null) (await openLine(scope, host)).destroy();
      return { observations: (await reconcileHost(scope, host, () => true)).observations };
    } catch (error) {
      const failure = explainError(error);
      const isNews =
        !brokenLineOf(error) && !scope.signal?.aborted && failure.message !== this.answers.get(host)?.failure?.message;
      if (isNews) scope.warn(`The agents on ${host} cannot be looked at: ${failure.message}`);
      return { observations: [], failure };
    }
  }
}
