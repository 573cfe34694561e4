import type { AgentRow } from "../agents/agent";
import { type HostRow, hostsOf } from "../hosts/hosts";
import type { Line } from "./rules/round";
import type { Run } from "./run-state";

/** Time for a line to be tried again, however long it was down before the run began or the machine woke. */
const GRACE_MS = 60_000;

/** Where this run would gate work, if that is on a host. */
const gateHostOf = ({ scope: { workstream }, options }: Run): string | null =>
  workstream.gate && !options.review ? workstream.gateHost : null;

/** The hosts that the run's seats and its gate name. */
export function hostsNeededBy(run: Run): string[] {
  const seats = [...run.crew, ...run.fallback.seats, ...run.reviewer.seats];
  return [...new Set([...seats.map(({ host }) => host), gateHostOf(run)].flatMap((host) => host ?? []))];
}

/** Those that have an agent, and those that the run waits to have back. */
export function hostsToWatch(run: Run, registered: AgentRow[]): HostRow[] {
  return hostsOf(run.scope).filter(
    ({ host, lostAt }) =>
      registered.some((agent) => agent.host === host) ||
      (lostAt !== null && (hostsNeededBy(run).includes(host) || run.jobs.waitsFor(host))),
  );
}

function givenUpAt({ scope, options, hostWatch, awakeSince }: Run, { host, lostAt }: HostRow): number {
  const timeoutMs = scope.workstream.hostTimeout * 1000;
  // The record of a break may be older than the line's keeper, so it counts only once the line has been tried.
  if (lostAt === null || timeoutMs === 0 || !hostWatch.hasAnswered(host)) return Infinity;
  return Math.max(lostAt + timeoutMs, options.once ? 0 : awakeSince + Math.min(timeoutMs, GRACE_MS));
}

export function readLines(run: Run, hosts: HostRow[]): Line[] {
  return hosts
    .filter(({ host, lostAt }) => lostAt !== null || run.hostWatch.isSlow(host))
    .map((row) => ({
      host: row.host,
      isDown: row.lostAt !== null,
      givenUpAt: givenUpAt(run, row),
      hasGate: gateHostOf(run) === row.host,
      holdsStep: run.jobs.waitsFor(row.host),
    }));
}
