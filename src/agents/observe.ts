import type { LimitWait } from "../adapters/adapter";
import { type Dialog, readDialog } from "../adapters/dialog";
import { adapterNamed } from "../adapters/registry";
import { type Reading, type Screen, toScreen } from "../adapters/screen";
import { groupBy } from "../base/list";
import { livenessOf } from "../base/process-table";
import { digestOf } from "../base/text";
import { pause } from "../base/time";
import { type Context, scopeById } from "../context/context";
import { tmuxError } from "../tmux/client";
import { type Pane, type Survey, surveyPanes } from "../tmux/panes";
import { type AgentRow, addressOf, agentDied, dialogOf, isIdle, reloadAgent } from "./agent";
import { isSameDialog, recordDialog } from "./dialogs";
import { gatherEvidence } from "./evidence";
import { decideStatus } from "./status";
import { findUnreportedError, recordTrouble } from "./trouble";

/** One look at an agent. `agent.status` is the status that the look found. A death is stored only later, by reconcile. */
export interface Observation {
  agent: AgentRow;
  why: string;
  pane?: Pane;
  screen?: Screen;
  reading?: Reading;
  isTentative?: boolean;
  /** It died with its whole server, and so through no fault of its task's. */
  isServerGone?: boolean;
}

export interface CrewObservation {
  observations: Observation[];
  /** Every pane of the servers that were asked. */
  panes: Pane[];
}

const withStatus = (agent: AgentRow, status: AgentRow["status"], why: string, pane?: Pane): Observation => ({
  agent: { ...agent, status },
  why,
  pane,
});

function observeMissing(agent: AgentRow, survey: Survey): Observation {
  if (survey.state === "unreachable")
    return withStatus(agent, "unreachable", `tmux could not be asked: ${survey.reason}`);
  const isSameServer = survey.state === "up" && agent.server?.startsWith(`${survey.panes[0]?.serverPid}|`);
  // Its server may live on behind a socket that was deleted, or that a sandbox hides.
  if (!isSameServer && livenessOf(agent.server ?? "") !== "gone" && livenessOf(agent.process ?? "") !== "gone") {
    return withStatus(agent, "unreachable", `its tmux server may still run, but does not answer at ${agent.socket}`);
  }
  return {
    ...withStatus(agent, "terminated", isSameServer ? "its pane is gone" : "its tmux server is gone"),
    isServerGone: !isSameServer,
  };
}

function observeInPane(agent: AgentRow, survey: Survey, now: number): Observation {
  const pane = survey.state === "up" ? survey.panes.find(({ mark }) => mark === agent.token) : undefined;
  if (agent.status === "terminated") return { agent, pane, why: "its pane is gone, or its program exited" };
  if (!agent.paneId) return { agent, pane, why: "it has no pane yet" };
  if (!pane) return observeMissing(agent, survey);
  if (pane.isDead)
    return withStatus(
      agent,
      "terminated",
      `its program exited${pane.exitStatus && ` with status ${pane.exitStatus}`}`,
      pane,
    );
  if (pane.screen === undefined) return { agent, pane, why: "its pane is alive" };
  const screen = toScreen(pane.screen, pane.title, pane.cursor);
  const evidence = gatherEvidence(agent, pane, screen, now);
  const { status, why, isTentative } = decideStatus(evidence);
  const staysFree = agent.status === "free" && status === "needs_input";
  return {
    ...withStatus(agent, staysFree ? "free" : status, why, pane),
    screen,
    reading: evidence.reading,
    isTentative,
  };
}

export const limitWaitOf = ({ agent, screen }: Observation): LimitWait | undefined =>
  screen && adapterNamed(agent.adapter)?.readLimitWait?.(screen);

/** The dialog on the screen, unless it is stored already. One that a hook reported is kept, as the screen may cut its command short. */
function newDialog(before: AgentRow, { agent, screen, reading }: Observation): Dialog | undefined {
  if (agent.status !== "needs_permission" || !screen) return undefined;
  const stored = dialogOf(before);
  if (stored && (reading?.state !== "dialog" || (before.hookState === "dialog" && stored.gist))) return undefined;
  const shown = readDialog(adapterNamed(agent.adapter)?.dialogRows?.(screen) ?? screen.lines);
  return isSameDialog(shown, stored) ? undefined : shown;
}

/** Stores a new status, unless a hook or a sender has said something newer since the row was read. */
function recordStatus(context: Context, before: AgentRow, observation: Observation): void {
  const { status } = observation.agent;
  if (!observation.reading || observation.isTentative) return;
  const idleScreen = isIdle(status) ? digestOf(observation.reading.body) : null;
  const dialog = newDialog(before, observation);
  const shown = before.troubleKind ? undefined : limitWaitOf(observation)?.error;
  if (status === before.status && idleScreen === before.idleScreen && !dialog && !shown) return;
  const hasStopped = isIdle(status) || status === "needs_permission";
  const error = shown ?? (hasStopped ? findUnreportedError(context, before) : undefined);
  context.store.write(() => {
    const current = reloadAgent(context, before);
    const fields = ["token", "status", "hookAt", "promptedAt", "dialogGist"] as const;
    if (fields.some((field) => current[field] !== before[field])) {
      if (current.token === before.token && current.status === status) observation.agent = current;
      return;
    }
    const now = context.now();
    const statusSince = status === before.status ? undefined : now;
    const readyAt = current.readyAt ?? (isIdle(status) ? now : null);
    observation.agent = context.store.update("agents", current, { status, statusSince, idleScreen, readyAt });
    const scope = (dialog || error) && scopeById(context, before.workstreamId, before.name);
    if (scope && error) observation.agent = recordTrouble(scope, observation.agent, error);
    if (scope && dialog) observation.agent = recordDialog(scope, observation.agent, dialog, limitWaitOf(observation));
  });
}

/** One tmux call for each server, and none when there is no agent. Screens are read only where `reads` says so. */
export async function observeAgents(
  context: Context,
  agents: AgentRow[],
  reads: (agent: AgentRow) => boolean,
  alsoSocket?: string,
): Promise<CrewObservation> {
  const bySocket = groupBy(agents, ({ socket }) => socket);
  if (alsoSocket && !bySocket.has(alsoSocket)) bySocket.set(alsoSocket, []);
  const looks = await Promise.all(
    [...bySocket].map(async ([socket, group]) => {
      const toRead = group.filter((agent) => agent.paneId && agent.status !== "terminated" && reads(agent));
      const survey: Survey = socket
        ? await surveyPanes({ socket, env: context.env }, toRead.map(addressOf))
        : { state: "down" };
      const observations = group.map((agent) => {
        const observation = observeInPane(agent, survey, context.now());
        recordStatus(context, agent, observation);
        return observation;
      });
      return { observations, panes: survey.state === "up" ? survey.panes : [] };
    }),
  );
  return { observations: looks.flatMap((look) => look.observations), panes: looks.flatMap((look) => look.panes) };
}

const RELOOK_MS = 130;

/** Looks again at the agents that seem idle but drew something a moment ago, until they change or stay still. */
export async function settleObservations(context: Context, observations: Observation[]): Promise<Observation[]> {
  const latest = new Map(observations.map((observation) => [observation.agent.id, observation]));
  for (const deadline = Date.now() + 2500; Date.now() < deadline; ) {
    const unsure = [...latest.values()]
      .filter(({ isTentative }) => isTentative)
      .map(({ agent }) => reloadAgent(context, agent));
    if (unsure.length === 0) break;
    await pause(RELOOK_MS);
    for (const observation of (await observeAgents(context, unsure, () => true)).observations)
      latest.set(observation.agent.id, observation);
  }
  return [...latest.values()];
}

export async function observeAgent(context: Context, agent: AgentRow): Promise<Observation> {
  return (await observeAgents(context, [reloadAgent(context, agent)], () => true)).observations[0] as Observation;
}

export type LiveObservation = Observation & Required<Pick<Observation, "pane" | "screen" | "reading">>;

function asLive(observation: Observation): LiveObservation {
  const { name } = observation.agent;
  const { pane, screen, reading } = observation;
  if (pane && screen && reading) return { ...observation, pane, screen, reading };
  throw observation.agent.status === "terminated" ? agentDied(name) : tmuxError(`${name}: ${observation.why}`);
}

/** A look at an agent that has to be there. */
export const observeLiveAgent = async (context: Context, agent: AgentRow): Promise<LiveObservation> =>
  asLive(await observeAgent(context, agent));

export async function observeUntilSettled(context: Context, agent: AgentRow): Promise<LiveObservation> {
  const [observation] = await settleObservations(context, [await observeAgent(context, agent)]);
  return asLive(observation as Observation);
}
