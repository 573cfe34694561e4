import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { LaunchRequest, Session } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import { isFolder, isInside } from "../base/paths";
import { identityOfProcess } from "../base/process-table";
import { distrusting } from "../base/reading-within";
import { type Environment, wordsOf } from "../base/shell";
import { lockPath, type Scope, sessionName } from "../context/context";
import { withLock } from "../store/lock";
import type { Pane } from "../tmux/panes";
import { findWindow, openPane } from "../tmux/sessions";
import { foldersToCommitFrom } from "../vcs/project";
import { inheritable, openSession, stateVariables } from "../workstreams/session";
import { type AgentRow, agentFolder } from "./agent";
import { writeLaunchFile } from "./launch-file";
import { muCommandIn } from "./mu-command";
import { mayEdit } from "./roles";

/** How an agent was asked for, stored so that it can be started again. */
export interface Launch {
  command: string;
  args: string[];
  cwd: string;
  /** Where the project was at the time, so that a `cwd` inside it can follow it when it moves. */
  project?: string;
  env: Record<string, string>;
  model?: string;
  permissions: "ask" | "auto";
  tab?: string;
  instructions?: string;
  tools?: string[];
  /** False only if it was asked for with no sandbox in so many words. */
  sandbox?: boolean;
  /** For a sandboxed one: the only folders in which mu reads its CLI's records, and the variables that lead there. */
  records?: { folders: string[]; env: Environment };
}

export const launchOf = (agent: Pick<AgentRow, "launch">): Launch | undefined =>
  agent.launch === null ? undefined : JSON.parse(agent.launch);

/** The launch with its folder as that is now. */
export function afterProjectMove({ workstream }: Scope, launch: Launch): Launch {
  const { cwd, project } = launch;
  if (!project || !isInside(cwd, project) || isFolder(cwd)) return launch;
  return { ...launch, cwd: join(workstream.repo, relative(project, cwd)), project: workstream.repo };
}

export const paneFields = (pane: Pane, programPid = pane.pid): Partial<AgentRow> => ({
  paneId: pane.paneId,
  socket: pane.socket,
  window: pane.window,
  server: identityOfProcess(pane.serverPid),
  process: identityOfProcess(programPid),
});

function writeFiles(folder: string, files: Record<string, string> = {}): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true, mode: 0o700 });
    writeFileSync(join(folder, name), content, { mode: 0o600 });
  }
}

/** Writes the files that the agent starts from, and gives its pane's command. */
async function prepareProgram(
  scope: Scope,
  agent: AgentRow,
  launch: Launch,
  resume: Session | undefined,
): Promise<string[]> {
  const { command, cwd, model, permissions, instructions, tools } = launch;
  const folder = agentFolder(scope, agent.name);
  const callers = inheritable(scope.env);
  // Every hook loads this file, so the sandbox's code waits until it is needed.
  const confining = launch.sandbox ? await import("./sandboxed") : undefined;
  const sandbox = confining?.prepareSandbox(scope, agent, { ...callers, ...launch.env });
  const identity = { MU_SESSION: scope.workstream.name, MU_AGENT_NAME: agent.name, MU_AGENT_TOKEN: agent.token };
  const own = { ...launch.env, ...sandbox?.cli.env, ...identity, MU_BIN: muCommandIn(sandbox?.relay ?? folder) };
  const env = { ...callers, ...own, ...(sandbox ? {} : stateVariables(scope)) };
  const isReadOnly = agent.isReviewer === 1 || !mayEdit({ name: agent.role, tools });
  const request: LaunchRequest = {
    folder: sandbox?.own ?? folder,
    cwd,
    env,
    userWords: [...wordsOf(command), ...launch.args],
    model,
    permissions,
    writable: sandbox ? [] : [...new Set([scope.stateDir, dirname(scope.store.path), ...foldersToCommitFrom(cwd)])],
    resume,
    instructions,
    tools,
    isReadOnly,
    isSandboxed: launch.sandbox,
  };
  // An adapter may read settings in the workspace, where an earlier launch may have left a link.
  const adapted = distrusting(sandbox?.workspace, () => adapterNamed(agent.adapter)?.launch(request));
  for (const warning of adapted?.warnings ?? []) scope.warn(`${agent.name}: ${warning}`);
  writeFiles(sandbox?.own ?? folder, adapted?.files);
  const args = [...(adapted?.args ?? []), ...launch.args, ...(adapted?.finalArgs ?? [])];
  const plan = { folder, cwd, env: { ...env, ...adapted?.env }, command, args };
  if (!confining || !sandbox) return writeLaunchFile(plan);

  const records = { folders: [sandbox.own, ...sandbox.cli.conversations], env: sandbox.cli.env };
  scope.store.update("agents", agent, { launch: JSON.stringify({ ...launch, records }) });
  const outside = { ...callers, ...stateVariables(scope), ...identity };
  return confining.writeSandboxedLaunch(scope, agent, sandbox, {
    ...plan,
    isReadOnly,
    given: { ...own, ...adapted?.env },
    outside,
  });
}

/** Starts the agent's program in a new pane. */
export async function launchAgent(scope: Scope, agent: AgentRow, launch: Launch, resume?: Session): Promise<AgentRow> {
  const server = await openSession(scope);
  // With the socket on record, the next invocation can find the pane by its mark even if this one is killed.
  scope.store.update("agents", agent, { socket: server.socket });
  const program = await prepareProgram(scope, agent, launch, resume);
  const wanted = {
    session: sessionName(scope.workstream),
    window: launch.tab ?? agent.name,
    mark: agent.token,
    program,
  };
  const openInTab = async (): Promise<Pane> =>
    openPane(server, { ...wanted, beside: await findWindow(server, wanted.session, wanted.window) });
  const pane = await (launch.tab ? withLock(lockPath(scope, "tabs"), openInTab) : openPane(server, wanted));
  return scope.store.update("agents", agent, paneFields(pane));
}
