import type { Usage } from "../adapters/adapter";
import type { Scope } from "../context/context";
import type { AgentRow } from "./agent";
import { sessionsOf, transcriptOf } from "./conversation";

/** Every call to the model in all of an agent's conversations. Undefined when its CLI recorded none that can be found. */
export function usageOf(scope: Scope, agent: AgentRow): Usage[] | undefined {
  const known = sessionsOf(scope, agent)
    .map((session) => transcriptOf(scope, agent, session)?.usage)
    .filter((usage) => usage !== undefined);
  return known.length > 0 ? known.flat() : undefined;
}

export const totalOf = (usage: Usage[]): number =>
  usage.reduce((sum, { input, output, cached }) => sum + input + output + cached, 0);

export function tokensSince(scope: Scope, since: number): number | undefined {
  const agents = scope.store.all<AgentRow>(
    "SELECT * FROM agents WHERE workstream_id = ? AND coalesce(closed_at, ?) >= ?",
    scope.workstream.id,
    since,
    since,
  );
  const known = agents.map((agent) => usageOf(scope, agent)).filter((usage) => usage !== undefined);
  return known.length > 0 ? totalOf(known.flat().filter(({ at }) => at >= since)) : undefined;
}
