import { MusterError, step } from "../base/errors";
import { checkName, LEAD, SYSTEM } from "../base/limits";
import { randomToken } from "../base/text";
import type { Scope } from "../context/context";
import type { AgentRow } from "./agent";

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
    role: "full-access",
    status: "spawning",
    statusSince: now,
    createdAt: now,
  } as const;
  return scope.store.insert<AgentRow>("agents", { ...defaults, ...fields, workstreamId: scope.workstream.id });
}

/** Takes an agent off the list. Its row stays, for the history of what it did. */
export const retireAgent = (scope: Scope, agent: AgentRow): AgentRow =>
  scope.store.update("agents", agent, { status: "terminated", statusSince: scope.now(), closedAt: scope.now() });
