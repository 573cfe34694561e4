import { adapterNamed } from "../adapters/registry";
import { identify } from "../base/process-table";
import { lockPath, type Scope, sessionName } from "../context/context";
import { withLock } from "../store/lock";
import type { Pane } from "../tmux/panes";
import { findWindow, openPane } from "../tmux/sessions";
import { inheritable, openSession, stateVariables } from "../workstreams/session";
import { type AgentRow, agentFolder } from "./agent";
import { writeLaunchFile } from "./launch-file";

/** How an agent was asked for, stored so that it can be started again. */
export interface Launch {
  command: string;
  args: string[];
  cwd: string;
  env: Record<string, string>;
  model?: string;
  permissions: "ask" | "auto";
  tab?: string;
}

export const paneFields = (pane: Pane, programPid = pane.pid): Partial<AgentRow> => ({
  paneId: pane.paneId,
  socket: pane.socket,
  window: pane.window,
  server: identify(pane.serverPid),
  process: identify(programPid),
});

/** Starts the agent's program in a new pane. */
export async function launchAgent(scope: Scope, agent: AgentRow, launch: Launch): Promise<AgentRow> {
  const { store, workstream } = scope;
  const server = await openSession(scope);
  // With the socket on record, the next invocation can find the pane by its mark even if this one is killed.
  store.update("agents", agent, { socket: server.socket });
  const adapted = adapterNamed(agent.adapter)?.launch(launch);
  const identity = { MU_SESSION: workstream.name, MU_AGENT_NAME: agent.name, MU_AGENT_TOKEN: agent.token };
  const program = writeLaunchFile({
    folder: agentFolder(scope, agent.name),
    cwd: launch.cwd,
    env: { ...inheritable(scope.env), ...launch.env, ...stateVariables(scope), ...identity },
    command: launch.command,
    args: [...(adapted?.args ?? []), ...launch.args],
  });
  const { tab } = launch;
  const wanted = { session: sessionName(workstream), window: tab ?? agent.name, mark: agent.token, program };
  const openInTab = async (): Promise<Pane> =>
    openPane(server, { ...wanted, beside: await findWindow(server, wanted.session, wanted.window) });
  const pane = await (tab ? withLock(lockPath(scope, "tabs"), openInTab) : openPane(server, wanted));
  return store.update("agents", agent, paneFields(pane));
}
