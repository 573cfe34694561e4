import { MusterError, step } from "../base/errors";
import { checkName, LEAD, SYSTEM } from "../base/limits";
import { plural, randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import type { AgentRow } from "./agent";
import { FULL_ACCESS } from "./roles";

export function checkAgentName(name: string): void {
  checkName("agent", name);
  if (name === LEAD || name === SYSTEM)
    throw new MusterError("UsageError", `The name ${name} is reserved: choose another, such as worker-1`);
}

export const nameTaken = ({ name, cli, status }: AgentRow): MusterError =>
  new MusterError("AgentExistsError", `There is already an agent ${name} (${cli}, ${status})`, [
    step("see it", `mu agent show ${name}`),
    step("end it first", `mu agent close ${name}`),
  ]);

export function insertAgent(
  scope: Scope,
  fields: Pick<AgentRow, "name" | "cli" | "adapter"> & Partial<AgentRow>,
): AgentRow {
  const now = scope.now();
  const defaults = {
    token: randomToken(),
    role: FULL_ACCESS,
    status: "spawning",
    statusSince: now,
    createdAt: now,
  } as const;
  return scope.store.insert<AgentRow>("agents", { ...defaults, ...fields, workstreamId: scope.workstream.id });
}

/** Takes an agent off the list, and keeps its row for the history. Its queue does not pass to a later agent of the same name. */
export function retireAgent(scope: Scope, agent: AgentRow): void {
  const { store } = scope;
  store.write(() => {
    store.update("agents", agent, { status: "terminated", statusSince: scope.now(), closedAt: scope.now() });
    const sql =
      "UPDATE messages SET state = 'cancelled', reason = NULL WHERE state IN ('queued', 'pasted', 'unconfirmed') AND workstream_id = ? AND recipient = ? AND recipient != 'lead'";
    const count = store.run(sql, agent.workstreamId, agent.name);
    if (count === 0) return;
    const summary = `Cancelled ${plural(count, "message")} that ${agent.name} had not confirmed`;
    logEvent(scope, "message.cancelled", summary, { agent: agent.name, count });
    scope.warn(summary);
  });
}

/** For an agent that never started, and so has no history to keep. */
export function deleteAgent(scope: Scope, agent: AgentRow): void {
  retireAgent(scope, agent);
  scope.store.run("DELETE FROM agents WHERE id = ?", agent.id);
}
