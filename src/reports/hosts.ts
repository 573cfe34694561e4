import { agentsOf } from "../agents/agent";
import { describeMoment } from "../agents/rests";
import { isoTime } from "../base/text";
import type { Scope } from "../context/context";
import { hostsOf } from "../hosts/hosts";
import { workspacesWhere } from "../workspaces/workspace";
import { hostsNamedBy } from "../workstreams/named-hosts";

export interface DownLine {
  host: string;
  since: string;
  reason: string;
}

/** The lines that are down, to the hosts that hold something of the workstream's or that its settings name. */
export function downLinesOf(scope: Scope): DownLine[] {
  const isInUse = (host: string): boolean =>
    hostsNamedBy(scope.workstream).includes(host) ||
    [...agentsOf(scope), ...workspacesWhere(scope, "true")].some((each) => each.host === host);
  return hostsOf(scope).flatMap(({ host, lostAt, reason }) =>
    lostAt !== null && isInUse(host) ? { host, since: isoTime(lostAt), reason: reason ?? "" } : [],
  );
}

export const describeDownLine = ({ host, since, reason }: DownLine, now: number): string =>
  `${host} has not been reached since ${describeMoment(Date.parse(since), now)} (${reason})`;
