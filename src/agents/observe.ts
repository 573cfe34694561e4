import { type Dialog, readDialog } from "../adapters/dialog";
import { adapterNamed } from "../adapters/registry";
import { type Reading, type Screen, toScreen } from "../adapters/screen";
import { groupBy } from "../base/list";
import { fateOf } from "../base/process-table";
import { pause } from "../base/time";
import { type Context, scopeById } from "../context/context";
import { tmuxError } from "../tmux/client";
import { type Pane, type Survey, surveyPanes } from "../tmux/panes";
import { type AgentRow, addressOf, agentDied, dialogOf, isIdle, reloadAgent } from "./agent";
import { isSameDialog, recordDialog } from "./dialogs";
import { digestOf, gatherEvidence } from "./evidence";
import { judge } from "./status";

/** One look at an agent. Its `agent.status` is what the look found, which for a death is not yet what is stored. */
export interface Sighting {
  agent: AgentRow;
  why: string;
  pane?: Pane;
  screen?: Screen;
  reading?: Reading;
  isTentative?: boolean;
  /** It died with its whole server, and so through no fault of its task's. */
  isServerGone?: boolean;
}

export interface Look {
  sightings: Sighting[];
  /** Every pane of the servers that were asked. */
  panes: Pane[];
}

const found = (agent: AgentRow, status: AgentRow["status"], why: string, pane?: Pane): Sighting => ({
  agent: { ...agent, status },
  why,
  pane,
});

function sightMissing(agent: AgentRow, survey: Survey): Sighting {
  if (survey.state === "unreachable") return found(agent, "unreachable", `tmux could not be asked: ${survey.reason}`);
  const isSameServer = survey.state === "up" && agent.server?.startsWith(`${survey.panes[0]?.serverPid}|`);
  // Its server may live on behind a socket that was deleted, or that a sandbox hides.
  if (!isSameServer && fateOf(agent.server ?? "") !== "gone" && fateOf(agent.process ?? "") !== "gone") {
    return found(agent, "unreachable", `its tmux server may still run, but does not answer at ${agent.socket}`);
  }
  return {
    ...found(agent, "terminated", isSameServer ? "its pane is gone" : "its tmux server is gone"),
    isServerGone: !isSameServer,
  };
}

function sight(agent: AgentRow, survey: Survey, now: number): Sighting {
  const pane = survey.state === "up" ? survey.panes.find(({ mark }) => mark === agent.token) : undefined;
  if (agent.status === "terminated") return { agent, pane, why: "its pane is gone, or its program exited" };
  if (!agent.paneId) return { agent, pane, why: "it has no pane yet" };
  if (!pane) return sightMissing(agent, survey);
  if (pane.isDead)
    return found(
      agent,
      "terminated",
      `its program exited${pane.exitStatus && ` with status ${pane.exitStatus}`}`,
      pane,
    );
  if (pane.screen === undefined) return { agent, pane, why: "its pane is alive" };
  const screen = toScreen(pane.screen, pane.title, pane.cursor);
  const evidence = gatherEvidence(agent, pane, screen, now);
  const { status, why, isTentative } = judge(evidence);
  const staysFree = agent.status === "free" && status === "needs_input";
  return { ...found(agent, staysFree ? "free" : status, why, pane), screen, reading: evidence.reading, isTentative };
}

/** The dialog on the screen, if it is another than the stored one. A hook knows better what it reported. */
function newDialog(before: AgentRow, { agent, screen, reading }: Sighting): Dialog | undefined {
  if (agent.status !== "needs_permission" || !screen) return undefined;
  const stored = dialogOf(before);
  if (stored && (reading?.state !== "dialog" || (before.hookState === "dialog" && stored.gist))) return undefined;
  const shown = readDialog(adapterNamed(agent.adapter)?.dialogRows?.(screen) ?? screen.lines);
  return isSameDialog(shown, stored) ? undefined : shown;
}

/** Stores a new status, unless a hook or a sender has said something newer since the row was read. */
function recordStatus(context: Context, before: AgentRow, sighting: Sighting): void {
  const { status } = sighting.agent;
  if (!sighting.reading || sighting.isTentative) return;
  const idleScreen = isIdle(status) ? digestOf(sighting.reading.body) : null;
  const dialog = newDialog(before, sighting);
  if (status === before.status && idleScreen === before.idleScreen && !dialog) return;
  context.store.write(() => {
    const current = reloadAgent(context, before);
    const fields = ["token", "status", "hookAt", "promptedAt", "dialogGist"] as const;
    if (fields.some((field) => current[field] !== before[field])) {
      if (current.token === before.token && current.status === status) sighting.agent = current;
      return;
    }
    const now = context.now();
    const statusSince = status === before.status ? undefined : now;
    const readyAt = current.readyAt ?? (isIdle(status) ? now : null);
    sighting.agent = context.store.update("agents", current, { status, statusSince, idleScreen, readyAt });
    const scope = dialog && scopeById(context, before.workstreamId, before.name);
    if (scope) sighting.agent = recordDialog(scope, sighting.agent, dialog);
  });
}

/** One tmux call for each server, and none when there is no agent. Screens are read only where `reads` says so. */
export async function lookAt(
  context: Context,
  agents: AgentRow[],
  reads: (agent: AgentRow) => boolean,
  alsoSocket?: string,
): Promise<Look> {
  const bySocket = groupBy(agents, ({ socket }) => socket);
  if (alsoSocket && !bySocket.has(alsoSocket)) bySocket.set(alsoSocket, []);
  const looks = await Promise.all(
    [...bySocket].map(async ([socket, group]) => {
      const toRead = group.filter((agent) => agent.paneId && agent.status !== "terminated" && reads(agent));
      const survey: Survey = socket
        ? await surveyPanes({ socket, env: context.env }, toRead.map(addressOf))
        : { state: "down" };
      const sightings = group.map((agent) => {
        const sighting = sight(agent, survey, context.now());
        recordStatus(context, agent, sighting);
        return sighting;
      });
      return { sightings, panes: survey.state === "up" ? survey.panes : [] };
    }),
  );
  return { sightings: looks.flatMap((look) => look.sightings), panes: looks.flatMap((look) => look.panes) };
}

const RELOOK_MS = 130;

/** Looks again at the agents that seem idle but drew something a moment ago, until they change or stay still. */
export async function settle(context: Context, sightings: Sighting[]): Promise<Sighting[]> {
  const latest = new Map(sightings.map((sighting) => [sighting.agent.id, sighting]));
  for (const deadline = Date.now() + 2500; Date.now() < deadline; ) {
    const unsure = [...latest.values()]
      .filter(({ isTentative }) => isTentative)
      .map(({ agent }) => reloadAgent(context, agent));
    if (unsure.length === 0) break;
    await pause(RELOOK_MS);
    for (const sighting of (await lookAt(context, unsure, () => true)).sightings)
      latest.set(sighting.agent.id, sighting);
  }
  return [...latest.values()];
}

export async function lookAtOne(context: Context, agent: AgentRow): Promise<Sighting> {
  return (await lookAt(context, [reloadAgent(context, agent)], () => true)).sightings[0] as Sighting;
}

export type LiveSighting = Sighting & Required<Pick<Sighting, "pane" | "screen" | "reading">>;

function asLive(sighting: Sighting): LiveSighting {
  const { name } = sighting.agent;
  const { pane, screen, reading } = sighting;
  if (pane && screen && reading) return { ...sighting, pane, screen, reading };
  throw sighting.agent.status === "terminated" ? agentDied(name) : tmuxError(`${name}: ${sighting.why}`);
}

/** A look at an agent that has to be there. */
export const lookAtLive = async (context: Context, agent: AgentRow): Promise<LiveSighting> =>
  asLive(await lookAtOne(context, agent));

export async function lookUntilSure(context: Context, agent: AgentRow): Promise<LiveSighting> {
  const [sighting] = await settle(context, [await lookAtOne(context, agent)]);
  return asLive(sighting as Sighting);
}
