import { join, relative } from "node:path";
import { isFolder, isInside } from "../base/paths";
import type { Environment } from "../base/shell";
import type { Scope } from "../context/context";
import type { AgentRow } from "./agent";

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

/** On a host, a variable or an argument that starts with `~/` means the home folder there. */
export function withHome(launch: Launch, home = "~"): Launch {
  const expand = (text: string): string => text.replace(/^~(?=\/|$)/, () => home);
  const env = Object.fromEntries(Object.entries(launch.env).map(([name, value]) => [name, expand(value)]));
  return { ...launch, env, args: launch.args.map(expand) };
}
