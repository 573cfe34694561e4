import { explainError, messageOf } from "../base/errors";
import { listProcesses, livenessOf, type ProcessInfo } from "../base/process-table";
import type { Scope, Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { isHostError } from "../hosts/failures";
import { withPatience } from "../hosts/patience";
import { type Survey, surveyPanes } from "../tmux/panes";
import { type AgentRow, addressOf, agentFolder } from "./agent";
import { type Backstage, backstageOf } from "./backstage";
import { hookSpoolIn, hooksIn, relayFolderIn } from "./relay-folder";
import { type Sight, sightHere } from "./sight";

interface Look {
  socket: string;
  toRead: AgentRow[];
  all: Pick<AgentRow, "token" | "server" | "process">[];
}

interface Seen {
  survey: Survey;
  /** By each agent's token. */
  backstages: Record<string, Backstage>;
  living: string[];
  /** By the host's own clock. */
  at: number;
}

/** On a line that is whole, a hook is recorded sooner than this. */
const LATE_HOOK_NS = 2e9;

function hasLateHooks(site: Site, { name }: AgentRow): boolean {
  const [oldest] = hooksIn(hookSpoolIn(relayFolderIn(agentFolder(site, name))));
  return oldest !== undefined && Number(process.hrtime.bigint()) - Number.parseInt(oldest, 10) > LATE_HOOK_NS;
}

export const lookErrand: Errand<Look, Seen> = errand("look", async (site, { socket, toRead, all }: Look) => {
  const at = Date.now();
  const survey = await surveyPanes({ socket, env: site.env }, toRead.map(addressOf));
  let table: ProcessInfo[] | undefined;
  const processes = (): ProcessInfo[] => (table ??= listProcesses());
  const backstages = toRead.flatMap((agent) => {
    const pane = survey.state === "up" ? survey.panes.find(({ mark }) => mark === agent.token) : undefined;
    if (!pane) return [];
    return [
      [agent.token, { ...backstageOf(agent, pane, processes), hasLateHooks: hasLateHooks(site, agent) }] as const,
    ];
  });
  // The outpost is in no sandbox, so processes that it cannot see went with a container that has been started anew.
  const living = all.filter((agent) =>
    [agent.server, agent.process].every((each) => livenessOf(each ?? "") === "alive"),
  );
  return { survey, backstages: Object.fromEntries(backstages), living: living.map(({ token }) => token), at };
});

/** All that `sightHere` would find there, in one round trip. A host that does not answer is no error. */
export async function sightOnHost(
  scope: Scope,
  host: string,
  { socket, toRead, all }: Look,
  isImpatient: boolean,
): Promise<Sight> {
  const input = { socket, toRead, all: all.map(({ token, server, process }) => ({ token, server, process })) };
  const look = (site: Site): Promise<Seen> => lookErrand(site, host, input);
  try {
    const { survey, backstages, living, at } = await (isImpatient ? withPatience(scope, host, look) : look(scope));
    const behindMs = scope.now() - at;
    for (const pane of survey.state === "up" ? survey.panes : []) pane.quietSince += behindMs;
    return {
      survey,
      backstageOf: ({ token }) => backstages[token] as Backstage,
      mayLive: ({ token }) => living.includes(token),
    };
  } catch (error) {
    if (!isHostError(error)) throw error;
    return { ...sightHere({ state: "unreachable", reason: messageOf(error) }), failure: explainError(error) };
  }
}
