import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Session } from "../adapters/adapter";
import { MU_ENTRY } from "../base/paths";
import { identityOfProcess } from "../base/process-table";
import { sideBySide } from "../base/side-by-side";
import { lockPath, type Scope, type Site, sessionName } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { withLock } from "../store/lock";
import type { Server } from "../tmux/client";
import type { Pane } from "../tmux/panes";
import { ensureSession, findWindow, type NewPane, openPane } from "../tmux/sessions";
import { lookUpWorkspace } from "../workspaces/workspace";
import { inheritable, openSession } from "../workstreams/session";
import type { AgentRow } from "./agent";
import type { Launch } from "./launch";
import { CLIENT_FILE } from "./relay-folder";
import { programErrand, type WrittenProgram } from "./write-program";

type PaneFields = Pick<AgentRow, "paneId" | "socket" | "window" | "server" | "process">;

export const paneFields = (pane: Pane, programPid = pane.pid): PaneFields => ({
  paneId: pane.paneId,
  socket: pane.socket,
  window: pane.window,
  server: identityOfProcess(pane.serverPid),
  process: identityOfProcess(programPid),
});

/** Only these columns are taken from a host's answer, which must not change what is run here. */
export const recordPane = (
  { store }: Scope,
  agent: AgentRow,
  { paneId, socket, window, server, process }: PaneFields,
): AgentRow => store.update("agents", agent, { paneId, socket, window, server, process });

export const paneErrand: Errand<Pane, PaneFields> = errand("pane fields", (_, pane: Pane) => paneFields(pane));

type Opening = Omit<NewPane, "beside"> & { socket: string; sharesWindow: boolean };

export const openErrand: Errand<Opening, PaneFields> = errand(
  "open pane",
  async ({ env }, { socket, sharesWindow, ...wanted }: Opening) => {
    const server = { socket, env: inheritable(env) };
    const beside = sharesWindow ? await findWindow(server, wanted.session, wanted.window) : undefined;
    return paneFields(await openPane(server, { ...wanted, beside }));
  },
);

/** A server of the workstream's own, so that its end takes nothing of the user's with it. */
export const serverOnHost = ({ env, stateDir }: Site): Server => ({
  env: { ...inheritable(env), MU_TMUX_SOCKET: `mu-${basename(stateDir)}` },
});

export const sessionErrand: Errand<null, string> = errand("open session", (site, _: null) => {
  const { workstream, stateDir } = site;
  return ensureSession(serverOnHost(site), {
    name: sessionName(workstream),
    token: workstream.token,
    folder: stateDir,
    env: {},
  });
});

/** Starts the agent's program in a new pane. */
export async function launchAgent(scope: Scope, agent: AgentRow, launch: Launch, resume?: Session): Promise<AgentRow> {
  const { host } = agent;
  const isRelayed = launch.sandbox || host !== null;
  const client = isRelayed ? readFileSync(join(dirname(MU_ENTRY), CLIENT_FILE), "utf8") : undefined;
  const workspace = lookUpWorkspace(scope, agent.name);
  const write = (): Promise<WrittenProgram> => programErrand(scope, host, { agent, launch, resume, workspace, client });
  // On a host, each would be a round trip.
  const [socket, { command, records }] =
    host === null
      ? [(await openSession(scope)).socket, await write()]
      : await sideBySide([sessionErrand(scope, host, null), write()]);
  // With the socket on record, the next invocation can find the pane by its mark even if this one is killed.
  scope.store.update("agents", agent, { socket });
  if (records) scope.store.update("agents", agent, { launch: JSON.stringify({ ...launch, records }) });

  const wanted = {
    session: sessionName(scope.workstream),
    window: launch.tab ?? agent.name,
    mark: agent.token,
    program: command,
  };
  const open = (): Promise<PaneFields> =>
    openErrand(scope, host, { ...wanted, socket, sharesWindow: Boolean(launch.tab) });
  return recordPane(scope, agent, await (launch.tab ? withLock(lockPath(scope, "tabs"), open) : open()));
}
