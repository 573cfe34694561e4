import { rmSync } from "node:fs";
import { agentsOf, lifeLock, reloadAgent } from "../agents/agent";
import { type Scope, sessionName, workstreamPath } from "../context/context";
import { act, logEvent } from "../history/act";
import { withLock } from "../store/lock";
import { killSession } from "../tmux/sessions";
import { type Removal, removeWorkspace } from "../workspaces/remove";
import { workspacesOf } from "../workspaces/workspace";
import { knownSocket } from "../workstreams/session";
import { dismiss } from "./close-agent";

export interface Destruction {
  workstreamName: string;
  dryRun: boolean;
  changed: boolean;
  taskCount: number;
  agents: string[];
  workspaces: string[];
  /** Where unmerged work was saved. */
  saved: Removal[];
}

export async function destroyWorkstream(scope: Scope, { yes = false }: { yes?: boolean }): Promise<Destruction> {
  const { store, workstream, env } = scope;
  const agents = agentsOf(scope);
  const outline = {
    workstreamName: workstream.name,
    dryRun: !yes,
    changed: yes,
    taskCount: store.number("SELECT count(*) FROM tasks WHERE workstream_id = ?", workstream.id),
    agents: agents.map(({ name }) => name),
    workspaces: workspacesOf(scope).map(({ agentName }) => agentName),
  };
  if (!yes) return { ...outline, saved: [] };

  // Agents end first, so that none writes a file after its work has been saved.
  await Promise.all(
    agents.map((agent) => withLock(lifeLock(scope, agent.name), () => dismiss(scope, reloadAgent(scope, agent)))),
  );
  const removals: Removal[] = [];
  for (const workspace of workspacesOf(scope)) removals.push(await removeWorkspace(scope, workspace));
  const socket = knownSocket(scope);
  if (socket) await killSession({ socket, env }, { name: sessionName(workstream), token: workstream.token });
  rmSync(workstreamPath(scope), { recursive: true, force: true });
  act(scope, () => {
    logEvent(scope, "workstream.destroyed", `Destroyed ${workstream.name}`);
    store.run("DELETE FROM workstreams WHERE id = ?", workstream.id);
  });
  return { ...outline, saved: removals.filter(({ keptBranch }) => keptBranch) };
}
