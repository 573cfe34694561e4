import type { LimitWait } from "../adapters/adapter";
import { type Dialog, readDialog } from "../adapters/dialog";
import { adapterNamed } from "../adapters/registry";
import { type Reading, type Screen, toScreen } from "../adapters/screen";
import type { MusterError } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { groupBy } from "../base/list";
import { digestOf } from "../base/text";
import { pause } from "../base/time";
import { type Context, scopeById } from "../context/context";
import { tmuxError } from "../tmux/client";
import { type Pane, surveyPanes } from "../tmux/panes";
import { type AgentRow, addressOf, agentDied, dialogOf, isIdle, reloadAgent } from "./agent";
import type { Backstage } from "./backstage";
import { isSameDialog, recordDialog } from "./dialogs";
import { gatherEvidence } from "./evidence";
import { fetchRecords } from "./host-records";
import { type Sight, sightHere } from "./sight";
import { decideStatus } from "./status";
import { findUnreportedError, mayHaveUntoldError, recordTrouble } from "./trouble";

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
  backstage?: Backstage;
  /** Why its host did not answer. */
  failure?: MusterError;
}

export interface CrewObservation {
  observations: Observation[];
  /** Every pane of this machine's servers that were asked. */
  panes: Pane[];
}

const withStatus = (agent: AgentRow, status: AgentRow["status"], why: string, pane?: Pane): Observation => ({
  agent: { ...agent, status },
  why,
  pane,
});

function observeMissing(agent: AgentRow, { survey, failure, mayLive }: Sight): Observation {
  if (failure) return { ...withStatus(agent, "unreachable", failure.message), failure };
  if (survey.state === "unreachable")
    return withStatus(agent, "unreachable", `tmux could not be asked: ${survey.reason}`);
  const isSameServer = survey.state === "up" && agent.server?.startsWith(`${survey.panes[0]?.serverPid}|`);
  // Its server may live on behind a socket that was deleted, or that a sandbox hides.
  if (!isSameServer && mayLive(agent)) {
    return withStatus(agent, "unreachable", `its tmux server may still run, but does not answer at ${agent.socket}`);
  }
  return {
    ...withStatus(agent, "terminated", isSameServer ? "its pane is gone" : "its tmux server is gone"),
    isServerGone: !isSameServer,
  };
}

function observeInPane(agent: AgentRow, sight: Sight, now: number): Observation {
  const { survey, failure } = sight;
  const pane = survey.state === "up" ? survey.panes.find(({ mark }) => mark === agent.token) : undefined;
  if (agent.status === "terminated") return { agent, pane, why: "its pane is gone, or its program exited", failure };
  if (!agent.paneId && !failure) return { agent, pane, why: "it has no pane yet" };
  if (!pane) return observeMissing(agent, sight);
  if (pane.isDead)
    return withStatus(
      agent,
      "terminated",
      `its program exited${pane.exitStatus && ` with status ${pane.exitStatus}`}`,
      pane,
    );
  if (pane.screen === undefined) return { agent, pane, why: "its pane is alive" };
  const screen = toScreen(pane.screen, pane.title, pane.cursor);
  const backstage = sight.backstageOf(agent, pane);
  const evidence = gatherEvidence(agent, pane, backstage, screen, now);
  const { status, why, isTentative } = decideStatus(evidence);
  const staysFree = agent.status === "free" && status === "needs_input";
  return {
    ...withStatus(agent, staysFree ? "free" : status, why, pane),
    screen,
    reading: evidence.reading,
    backstage,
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

export interface LookOptions {
  /** A server of this machine's to ask though it has none of the agents. */
  alsoSocket?: string;
  /** A host that is slow to answer counts as out of reach. */
  isImpatient?: boolean;
}

async function observeServer(
  context: Context,
  socket: string | null,
  group: AgentRow[],
  reads: (agent: AgentRow) => boolean,
  isImpatient: boolean,
): Promise<CrewObservation> {
  const toRead = group.filter((agent) => agent.paneId && agent.status !== "terminated" && reads(agent));
  const { host, workstreamId = 0 } = group[0] ?? {};
  const scope = host && socket ? scopeById(context, workstreamId, SYSTEM) : undefined;
  let sight = sightHere({ state: "down" });
  if (scope && host && socket)
    sight = await (await import("./host-sight")).sightOnHost(scope, host, { socket, toRead, all: group }, isImpatient);
  else if (socket && !host) sight = sightHere(await surveyPanes({ socket, env: context.env }, toRead.map(addressOf)));

  const looks = group.map((agent) => ({ agent, observation: observeInPane(agent, sight, context.now()) }));
  if (scope) {
    // The error that ended a turn is looked for in the copy of the CLI's record.
    const stopped = looks.filter(({ agent, observation }) => hasJustStopped(agent, observation));
    const untold = stopped.filter(({ agent }) => mayHaveUntoldError(context, agent));
    await Promise.all(untold.map(({ agent }) => fetchRecords(scope, agent)));
  }
  for (const { agent, observation } of looks) recordStatus(context, agent, observation);
  const panes = !host && sight.survey.state === "up" ? sight.survey.panes : [];
  return { observations: looks.map(({ observation }) => observation), panes };
}

const hasJustStopped = (before: AgentRow, { agent: { status }, isTentative }: Observation): boolean =>
  !isTentative && status !== before.status && (isIdle(status) || status === "needs_permission");

/** One tmux call for each server, and none when there is no agent. Screens are read only where `reads` says so. */
export async function observeAgents(
  context: Context,
  agents: AgentRow[],
  reads: (agent: AgentRow) => boolean,
  { alsoSocket, isImpatient = false }: LookOptions = {},
): Promise<CrewObservation> {
  // The socket on a host is named for its workstream and that host.
  const bySocket = groupBy(agents, ({ socket }) => socket);
  if (alsoSocket && !bySocket.has(alsoSocket)) bySocket.set(alsoSocket, []);
  const looks = await Promise.all(
    [...bySocket].map(([socket, group]) => observeServer(context, socket, group, reads, isImpatient)),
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
    for (const observation of (
      await observeAgents(context, unsure, () => true, { isImpatient: observations.length > 1 })
    ).observations)
      latest.set(observation.agent.id, observation);
  }
  return [...latest.values()];
}

export async function observeAgent(context: Context, agent: AgentRow): Promise<Observation> {
  return (await observeAgents(context, [reloadAgent(context, agent)], () => true)).observations[0] as Observation;
}

export type LiveObservation = Observation & Required<Pick<Observation, "pane" | "screen" | "reading">>;

export const outOfReach = ({ agent, why, failure }: Observation): MusterError =>
  failure ?? tmuxError(`${agent.name}: ${why}`);

function asLive(observation: Observation): LiveObservation {
  const { name } = observation.agent;
  const { pane, screen, reading } = observation;
  if (pane && screen && reading) return { ...observation, pane, screen, reading };
  throw observation.agent.status === "terminated" ? agentDied(name) : outOfReach(observation);
}

/** A look at an agent that has to be there. */
export const observeLiveAgent = async (context: Context, agent: AgentRow): Promise<LiveObservation> =>
  asLive(await observeAgent(context, agent));

export async function observeUntilSettled(context: Context, agent: AgentRow): Promise<LiveObservation> {
  const [observation] = await settleObservations(context, [await observeAgent(context, agent)]);
  return asLive(observation as Observation);
}
