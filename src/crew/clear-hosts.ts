import { basename } from "node:path";
import { agentsOf } from "../agents/agent";
import { serverOnHost } from "../agents/open-pane";
import { MusterError, messageOf, type NextStep, step } from "../base/errors";
import { removeFolder } from "../base/remove-folder";
import { quote, shellLine } from "../base/shell";
import { listSome, randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { overSsh } from "../hosts/address";
import { type Errand, errand } from "../hosts/errand";
import { isHostError } from "../hosts/failures";
import { forgetHost, type HostRow, hostsOf } from "../hosts/hosts";
import { reachHost } from "../hosts/reach";
import { tryTmux } from "../tmux/client";
import { bringBackFolder, listErrand } from "../workspaces/hosted/bring-back";
import { forgetFed } from "../workspaces/hosted/feed";
import { folderOf, type Rescue, rescueFolder } from "../workspaces/rescue";
import { workspacesOf } from "../workspaces/workspace";
import { repairWorkspaces } from "./repairs";

/** What a destroy has left on a host that it could not reach. */
export interface LeftOnHost {
  host: string;
  folder: string;
  agents: string[];
  workspaces: string[];
  /** How to clear it by hand. */
  nextSteps: NextStep[];
}

export interface Unreached extends HostRow {
  error: unknown;
}

export const clearErrand: Errand<null, void> = errand("clear host", async (site, _: null) => {
  await tryTmux(serverOnHost(site), [["kill-server"]]);
  removeFolder(site.stateDir);
});

export async function findUnreached(scope: Scope): Promise<Unreached[]> {
  const tries = hostsOf(scope).map((row) =>
    reachHost(scope, row.host).then(
      () => [],
      (error) => {
        if (!isHostError(error)) throw error;
        return [{ ...row, error }];
      },
    ),
  );
  return (await Promise.all(tries)).flat();
}

/** For a host whose agents and workspaces are gone: brings back any other folder, and removes all that mu had there. */
export async function clearHost(scope: Scope, host: string): Promise<Rescue[]> {
  const rescues: Rescue[] = [];
  await repairWorkspaces(scope, host);
  for (const path of await listErrand(scope, host, null)) {
    const [agentName = "", token] = [basename(path).split(".")[0], randomToken()];
    const reason = `its folder on ${host} belonged to no workspace`;
    const keep = (move: () => void): Rescue => rescueFolder(scope, { token, agentName, reason }, move);
    const rescue = await bringBackFolder(scope, host, { path }, folderOf(scope, token), keep);
    if (rescue) rescues.push(rescue);
  }
  await clearErrand(scope, host, null);
  forgetFed(scope, host);
  forgetHost(scope, host);
  return rescues;
}

export function whatIsLeft(scope: Scope, { host, folder, tmux }: HostRow): LeftOnHost {
  const end = shellLine([tmux, "-L", `mu-${basename(folder)}`, "kill-server"]);
  return {
    host,
    folder,
    agents: agentsOf(scope).flatMap((agent) => (agent.host === host ? agent.name : [])),
    workspaces: workspacesOf(scope).flatMap((each) => (each.host === host ? each.agentName : [])),
    nextSteps: [step("end its agents and delete its files", overSsh(host, `${end}; rm -rf ${quote(folder)}`))],
  };
}

export const holdsWork = ({ agents, workspaces }: LeftOnHost): boolean => agents.length + workspaces.length > 0;

export function describeLeft({ host, folder, agents, workspaces }: LeftOnHost): string {
  const parts = [
    agents.length > 0 && `the agents ${listSome(agents)}, which may still run`,
    workspaces.length > 0 && `the workspaces of ${listSome(workspaces)}, with any work that was not fetched`,
  ].filter(Boolean);
  return `Left on ${host}, in ${folder}: ${parts.join(", and ") || "a copy of the project's history, and no work"}`;
}

/** The error of a destroy that has done all else. The workstream stays, since only it can still rescue that work. */
export function notDestroyed(scope: Scope, unreached: Unreached[]): MusterError {
  const { name } = scope.workstream;
  const causes = unreached.map((each) => `${messageOf(each.error)}\n${describeLeft(whatIsLeft(scope, each))}`);
  const flags = unreached.map(({ host }) => `--forget-host ${quote(host)}`).join(" ");
  return new MusterError(
    "HostError",
    `${name} is not destroyed yet, though all its other agents have ended\n${causes.join("\n")}`,
    [
      step("once it is back, finish", `mu workstream destroy ${name} --yes`),
      step("or give up what is there", `mu workstream destroy ${name} --yes ${flags}`),
    ],
  );
}
