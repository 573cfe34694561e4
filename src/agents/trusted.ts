import { join } from "node:path";
import { type Scope, workstreamPath } from "../context/context";
import { lookUpHost } from "../hosts/hosts";
import { usersStartFolder } from "../workstreams/dir";
import type { AgentRow } from "./agent";
import { launchOf } from "./launch";

// Which CLIs a person has told to trust the project. A yes lasts as long as the workstream in which it was given.

export const isTrusted = ({ store, workstream }: Scope, cli: string): boolean =>
  store.number(
    "SELECT count(*) FROM trusted_clis t JOIN workstreams w ON w.id = workstream_id WHERE w.repo = ? AND t.cli = ?",
    workstream.repo,
    cli,
  ) > 0;

export function recordTrust({ store, workstream }: Scope, cli: string): void {
  store.run("INSERT OR IGNORE INTO trusted_clis (workstream_id, cli) VALUES (?, ?)", workstream.id, cli);
}

/** Whether the agent was started in its workspace or the project. An answer about any other folder is not shared. */
export function startsInProject(scope: Scope, agent: AgentRow): boolean {
  const { workstream } = scope;
  const stateDir = (agent.host && lookUpHost(scope, agent.host)?.folder) || scope.stateDir;
  const inWorkspace = join(workstreamPath({ ...scope, stateDir }, "workspaces", agent.name), workstream.dir ?? "");
  return [inWorkspace, usersStartFolder(workstream)].includes(launchOf(agent)?.cwd ?? "");
}
