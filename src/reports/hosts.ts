import { agentsOf } from "../agents/agent";
import type { Observation } from "../agents/observe";
import { describeMoment } from "../agents/rests";
import { isoTime } from "../base/text";
import type { Scope } from "../context/context";
import { hostsOf } from "../hosts/hosts";
import { workspacesWhere } from "../workspaces/workspace";
import { hostsNamedBy } from "../workstreams/named-hosts";

export interface DownLine {
  host: string;
  /** Null for a host that is slow to answer, and whose line has not broken yet. */
  since: string | null;
  reason: string;
}

/** The lines that are down or gave a look no answer, to the hosts that the workstream has something on or names. */
export function downLinesOf(scope: Scope, observations: Observation[]): DownLine[] {
  const isInUse = (host: string): boolean =>
    hostsNamedBy(scope.workstream).includes(host) ||
    [...agentsOf(scope), ...workspacesWhere(scope, "true")].some((each) => each.host === host);
  return hostsOf(scope).flatMap(({ host, lostAt, reason }): DownLine | [] => {
    if (lostAt !== null) return isInUse(host) ? { host, since: isoTime(lostAt), reason: reason ?? "" } : [];
    const failure = observations.find((each) => each.agent.host === host && each.failure)?.failure;
    return failure ? { host, since: null, reason: failure.message } : [];
  });
}

export const describeDownLine = ({ host, since, reason }: DownLine, now: number): string =>
  since === null ? reason : `${host} has not been reached since ${describeMoment(Date.parse(since), now)} (${reason})`;
