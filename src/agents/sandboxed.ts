import { copyFileSync, mkdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { MU_ENTRY, realPath } from "../base/paths";
import { removeFolder } from "../base/remove-folder";
import type { Environment } from "../base/shell";
import type { Scope } from "../context/context";
import { confine } from "../sandbox/confine";
import type { Additions } from "../sandbox/policy";
import { checkSandbox } from "../sandbox/probe";
import { checkoutOf, gitFoldersOf } from "../vcs/project";
import { lookUpWorkspace } from "../workspaces/workspace";
import { policyFor } from "../workstreams/sandbox-policy";
import { type AgentRow, agentFolder } from "./agent";
import { type CliCopy, copyCliState, type LogIn } from "./cli-copy";
import { type LaunchPlan, writeConfinedLaunchFile, writeWrapperLaunchFile } from "./launch-file";
import { muCommandIn, writeClientCommand } from "./mu-command";

// A sandboxed agent sees two folders of its own in mu's state. It may write `own`, which has its CLI's files. It may
// only read `relay`, which has its socket and the `mu` that calls through that.

/** What the wrapper in the agent's pane is to do. It holds no secret, since it is given as an argument. */
export interface WrapperPlan {
  socket: string;
  program: string[];
  logIns: LogIn[];
}

export interface AgentSandbox {
  own: string;
  relay: string;
  workspace?: string;
  cli: CliCopy;
}

const BUNDLES = dirname(MU_ENTRY);
const CLIENT = "relay-client.cjs";

/** Makes both folders afresh, since an earlier launch may have left links in `own` that mu would write through. */
export function prepareSandbox(scope: Scope, agent: AgentRow, env: Environment): AgentSandbox {
  const folder = realPath(agentFolder(scope, agent.name));
  const [own, relay] = [join(folder, "own"), join(folder, "relay")];
  for (const each of [own, relay]) {
    removeFolder(each);
    mkdirSync(each, { recursive: true, mode: 0o700 });
  }
  copyFileSync(join(BUNDLES, CLIENT), join(relay, CLIENT));
  writeClientCommand(relay, join(relay, CLIENT), socketIn(relay));
  const workspace = lookUpWorkspace(scope, agent.name);
  const clone = workspace && { path: workspace.path, project: scope.workstream.repo };
  return { own, relay, workspace: workspace?.path, cli: copyCliState(agent.adapter, env, own, clone) };
}

const socketIn = (relay: string): string => join(relay, "socket");

/** An agent writes only in a workspace of its own, since what it left in the user's checkout would run outside. */
function accessToWork(scope: Scope, agent: AgentRow, cwd: string, isReadOnly: boolean): Additions {
  const workspace = lookUpWorkspace(scope, agent.name);
  if (workspace?.isSandboxed) return { [isReadOnly ? "readOnly" : "writable"]: [workspace.path] };
  const gitFolder = gitFoldersOf(scope.workstream.repo)?.common;
  return {
    readOnly: [checkoutOf(cwd), gitFolder].filter((path) => path !== undefined),
    // It may read the history, but a remote's address in the config may hold a token.
    hidden: gitFolder ? [join(gitFolder, "config")] : [],
  };
}

interface ConfinedPlan extends LaunchPlan {
  isReadOnly: boolean;
  /** The variables that the user gave this agent by name, which it keeps even if the sandbox would drop them. */
  given: Environment;
  /** The environment in which its calls of mu are run. */
  outside: Environment;
}

/** Writes the launch files, and gives the pane's command. Throws unless a sandbox can really start. */
export async function writeSandboxedLaunch(
  scope: Scope,
  agent: AgentRow,
  { own, relay, cli }: AgentSandbox,
  { isReadOnly, given, outside, ...plan }: ConfinedPlan,
): Promise<string[]> {
  const socket = socketIn(relay);
  const policy = policyFor(scope, accessToWork(scope, agent, plan.cwd, isReadOnly), {
    // macOS counts a connection as a write. On Linux the socket is not there yet, and needs no rule.
    writable: [own, socket, ...cli.conversations],
    readOnly: [relay, BUNDLES, ...cli.readOnly],
    env: given,
  });
  await checkSandbox(policy, scope.env);
  const { prefix, env } = confine(policy, {
    cwd: plan.cwd,
    env: { ...plan.env, PATH: scope.env.PATH },
    hasTerminal: true,
  });
  const PATH = [dirname(muCommandIn(relay)), plan.env.PATH ?? "/usr/bin:/bin"].join(delimiter);
  const program = writeConfinedLaunchFile({ ...plan, env: { ...env, PATH } }, prefix);
  const wrapperPlan: WrapperPlan = { socket, program, logIns: cli.logIns };
  const wrapper = [process.execPath, join(BUNDLES, "relay.cjs"), JSON.stringify(wrapperPlan)];
  return writeWrapperLaunchFile(plan.folder, outside, wrapper);
}
