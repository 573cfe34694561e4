import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { LaunchRequest, Session } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import { distrusting } from "../base/reading-within";
import { wordsOf } from "../base/shell";
import type { Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import type { Place } from "../vcs/place";
import { foldersToCommitFrom } from "../vcs/project";
import { startFolderIn } from "../workstreams/dir";
import { inheritable, stateVariables } from "../workstreams/session";
import { type AgentRow, agentFolder, identityVariables } from "./agent";
import { type Launch, withHome } from "./launch";
import { writeLaunchFile } from "./launch-file";
import { makeRelayFolder } from "./make-relay";
import { muCommandIn } from "./mu-command";
import { hookSpoolIn, pipesIn } from "./relay-folder";
import { mayEdit } from "./roles";

function writeFiles(folder: string, files: Record<string, string> = {}): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true, mode: 0o700 });
    writeFileSync(join(folder, name), content, { mode: 0o600 });
  }
}

export interface ProgramRequest {
  agent: AgentRow;
  launch: Launch;
  resume?: Session;
  workspace?: Place;
  /** The text of the relay's client, for an agent that calls through that. */
  client?: string;
}

export interface WrittenProgram {
  /** Its pane's command. */
  command: string[];
  records?: Launch["records"];
}

async function writeProgram(site: Site, request: ProgramRequest): Promise<WrittenProgram> {
  const { agent, resume, workspace, client } = request;
  const launch = agent.host === null ? request.launch : withHome(request.launch, site.env.HOME);
  const { command, cwd, model, permissions, instructions, tools } = launch;
  const folder = agentFolder(site, agent.name);
  const callers = inheritable(site.env);
  if (workspace && agent.host !== null) startFolderIn(site.workstream, workspace.path);
  const relay = client === undefined ? undefined : makeRelayFolder(folder, agent, client);
  // The sandbox's code waits until it is needed.
  const confining = launch.sandbox ? await import("./sandboxed") : undefined;
  const sandbox =
    (relay && confining?.prepareSandbox(site, request, relay, { ...callers, ...launch.env })) || undefined;
  const identity = identityVariables(site, agent);
  const state = site.store ? stateVariables({ stateDir: site.stateDir, store: site.store }) : {};
  const own = { ...launch.env, ...sandbox?.cli.env, ...identity, MU_BIN: muCommandIn(relay ?? folder) };
  const env = { ...callers, ...own, ...(relay ? {} : state) };
  const isReadOnly = agent.isReviewer === 1 || !mayEdit({ name: agent.role, tools });
  const mus = site.store
    ? [site.stateDir, dirname(site.store.path)]
    : [hookSpoolIn, pipesIn].map((within) => within(relay ?? folder));
  const asked: LaunchRequest = {
    folder: sandbox?.own ?? folder,
    cwd,
    env,
    userWords: [...wordsOf(command), ...launch.args],
    model,
    permissions,
    writable: sandbox ? [] : [...new Set([...mus, ...foldersToCommitFrom(cwd)])],
    resume,
    instructions,
    tools,
    isReadOnly,
    isSandboxed: launch.sandbox,
    isOnHost: agent.host !== null,
  };
  // An adapter may read settings in the workspace, where an earlier launch may have left a link.
  const adapted = distrusting(sandbox?.workspace?.path, () => adapterNamed(agent.adapter)?.launch(asked));
  for (const warning of adapted?.warnings ?? []) site.warn(`${agent.name}: ${warning}`);
  writeFiles(sandbox?.own ?? folder, adapted?.files);
  const args = [...(adapted?.args ?? []), ...launch.args, ...(adapted?.finalArgs ?? [])];
  const plan = { folder, cwd, env: { ...env, ...adapted?.env }, command, args };
  if (!confining || !sandbox) return { command: writeLaunchFile(plan, relay) };

  const given = { ...own, ...adapted?.env };
  const outside = { ...callers, ...state, ...identity };
  return {
    command: await confining.writeSandboxedLaunch(site, sandbox, { ...plan, isReadOnly, given, outside }),
    records: { folders: [sandbox.own, ...sandbox.cli.conversations], env: sandbox.cli.env },
  };
}

/** Writes the files that the agent starts from. */
export const programErrand: Errand<ProgramRequest, WrittenProgram> = errand("write program", writeProgram);
