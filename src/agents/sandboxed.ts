import { mkdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { MU_ENTRY } from "../base/paths";
import { removeFolder } from "../base/remove-folder";
import type { Environment } from "../base/shell";
import type { Site } from "../context/context";
import { confine } from "../sandbox/confine";
import type { Additions } from "../sandbox/policy";
import { checkSandbox } from "../sandbox/probe";
import type { Place } from "../vcs/place";
import { checkoutOf, gitFoldersOf } from "../vcs/project";
import { policyFor } from "../workstreams/sandbox-policy";
import type { AgentRow } from "./agent";
import { type CliCopy, copyCliState, type LogIn } from "./cli-copy";
import { type LaunchPlan, writeConfinedLaunchFile, writeWrapperLaunchFile } from "./launch-file";
import { muCommandIn } from "./mu-command";
import { hookSpoolIn, socketIn } from "./relay-folder";

// A sandboxed agent sees two folders of its own in mu's state. It may write `own`, which has its CLI's files. It may
// only read `relay`, which has its socket and the `mu` that calls through that.

/** What the wrapper in the agent's pane is to do. It holds no secret, since it is given as an argument. */
export interface WrapperPlan {
  /** Not on a host, where the outpost listens. */
  socket?: string;
  program: string[];
  logIns: LogIn[];
}

export interface AgentSandbox {
  own: string;
  relay: string;
  workspace?: Place;
  isOnHost: boolean;
  cli: CliCopy;
}

const BUNDLES = dirname(MU_ENTRY);

/** Makes `own` afresh, since an earlier launch may have left links there that mu would write through. */
export function prepareSandbox(
  site: Site,
  { agent, workspace }: { agent: AgentRow; workspace?: Place },
  relay: string,
  env: Environment,
): AgentSandbox {
  const own = join(dirname(relay), "own");
  removeFolder(own);
  mkdirSync(own, { recursive: true, mode: 0o700 });
  const clone = workspace && { path: workspace.path, project: site.workstream.repo };
  return { own, relay, workspace, isOnHost: agent.host !== null, cli: copyCliState(agent.adapter, env, own, clone) };
}

/** An agent writes only in a workspace of its own, since what it left in the user's checkout would run outside. */
function accessToWork(site: Site, workspace: Place | undefined, cwd: string, isReadOnly: boolean): Additions {
  if (workspace?.isSandboxed) return { [isReadOnly ? "readOnly" : "writable"]: [workspace.path] };
  const gitFolder = gitFoldersOf(site.workstream.repo)?.common;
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
  site: Site,
  { own, relay, cli, workspace, isOnHost }: AgentSandbox,
  { isReadOnly, given, outside, ...plan }: ConfinedPlan,
): Promise<string[]> {
  const socket = socketIn(relay);
  const policy = policyFor(site, accessToWork(site, workspace, plan.cwd, isReadOnly), {
    // macOS counts a connection as a write. On Linux the socket is not there yet, and needs no rule.
    writable: [own, socket, ...(isOnHost ? [hookSpoolIn(relay)] : []), ...cli.conversations],
    readOnly: [relay, ...(isOnHost ? [] : [BUNDLES]), ...cli.readOnly],
    env: given,
  });
  await checkSandbox(policy, site.env);
  const { prefix, env } = confine(policy, {
    cwd: plan.cwd,
    env: { ...plan.env, PATH: site.env.PATH },
    hasTerminal: true,
  });
  const PATH = [dirname(muCommandIn(relay)), plan.env.PATH ?? "/usr/bin:/bin"].join(delimiter);
  const program = writeConfinedLaunchFile({ ...plan, env: { ...env, PATH } }, prefix);
  const wrapperPlan: WrapperPlan = { socket: isOnHost ? undefined : socket, program, logIns: cli.logIns };
  // On a host there is one file, the outpost, which is also the wrapper.
  const entry = isOnHost ? (process.argv[1] ?? "") : join(BUNDLES, "relay.cjs");
  const wrapper = [process.execPath, entry, JSON.stringify(wrapperPlan)];
  return writeWrapperLaunchFile(plan.folder, outside, wrapper);
}
