import { setImmediate } from "node:timers/promises";
import { type AgentRow, agentsOf } from "../agents/agent";
import { crewFingerprint } from "../agents/lists";
import type { Observation } from "../agents/observe";
import { nextObservationMs } from "../agents/watch";
import { reconcile } from "../crew/reconcile";
import type { HostRow } from "../hosts/hosts";
import { latestSeq } from "../journal/log";
import { watchCommits } from "../store/commit-signal";
import { followReviewSettings } from "../tasks/submission-transitions";
import { findWorkstream } from "../workstreams/scope";
import { grantNewAttempts } from "./attempts";
import { LONGEST_GAP_MS } from "./busy-clock";
import { carryOut } from "./carry-out";
import type { TimedObservation } from "./host-watch";
import { tellOfBreak } from "./lost-host";
import { hostsToWatch } from "./read-lines";
import { readRound } from "./read-round";
import { retryLogIns } from "./refusals";
import { decide } from "./rules/decide";
import { onlyTriesAgain } from "./rules/land";
import type { LiveAgent, Round } from "./rules/round";
import type { Run } from "./run-state";
import { followSeats } from "./seats";

const AT_REST_MS = 4000;
const SOON_MS = 200;
/** With no terminal, the lead may be the very program that waits for this run to return. */
const PATIENCE_MS = { "held up": 60_000, asked: 15_000 };

async function observeHere({ scope }: Run): Promise<Observation[]> {
  const isOurs = ({ workstreamId, host }: AgentRow): boolean => workstreamId === scope.workstream.id && host === null;
  return (await reconcile(scope, isOurs)).observations.filter(({ agent }) => isOurs(agent));
}

/** Drops the agents that have ended since they were observed, and takes the stored status of those prompted since. */
function bringUpToDate(observations: Observation[], registered: AgentRow[]): Observation[] {
  return observations
    .flatMap((observation) => {
      const agent = registered.find(({ id }) => id === observation.agent.id);
      if (!agent || agent.status === "terminated") return [];
      return agent.promptedAt === observation.agent.promptedAt ? observation : { agent, why: "" };
    })
    .filter(({ agent }) => agent.status !== "terminated");
}

const lastSeenOn = ({ hostWatch }: Run, row: HostRow, registered: AgentRow[]): TimedObservation[] =>
  registered
    .filter(({ host, status }) => host === row.host && status !== "terminated")
    .map((agent) => hostWatch.observationOf(agent, row));

/** How long the loop may sleep if no commit wakes it. None comes when a retry is due, or a turn ends with no hook. */
function restMs({ agents, reviews, awaitsRetry }: Round): number {
  const isAboutToBeFree = ({ status, hookState, wasBriefed, claims }: LiveAgent): boolean =>
    status === "busy" && hookState === null && wasBriefed && claims.length === 0;
  return awaitsRetry || [...agents, ...(reviews?.agents ?? [])].some(isAboutToBeFree) ? SOON_MS : AT_REST_MS;
}

/** One round after every commit, until nothing more can happen without a person. Throws when it is interrupted. */
export async function runRounds(run: Run, onRound: (observations: Observation[]) => void): Promise<void> {
  const { scope, jobs, options, hostWatch } = run;
  grantNewAttempts(run);
  retryLogIns(run);
  let gapMs = AT_REST_MS;
  let movedAt = Date.now();
  let look = { fingerprint: "", at: 0, observations: [] as Observation[] };
  let hostsDueAt = Infinity;
  const untilNextLook = (): number => look.at + gapMs - Date.now();
  const everyMs = (): number => Math.min(untilNextLook(), hostsDueAt - Date.now());
  for await (const _ of watchCommits(scope.store.path, { everyMs, signal: scope.signal })) {
    // Commits that come without a break would otherwise keep the hosts' answers from being read.
    await setImmediate();
    // A person may change the gate or the target while the run goes on.
    scope.workstream = findWorkstream(scope, scope.workstream.name);
    await followSeats(run);
    followReviewSettings(scope);
    const hadJobs = jobs.size > 0;
    const seqBefore = latestSeq(scope);
    // Most commits say nothing of any pane, and each look at the panes costs a process.
    const fingerprint = crewFingerprint(scope, null);
    const lastLookAt = look.at || Date.now();
    if (fingerprint !== look.fingerprint || untilNextLook() <= 0 || !hadJobs)
      look = { fingerprint, at: Date.now(), observations: await observeHere(run) };
    if (Date.now() - lastLookAt > LONGEST_GAP_MS) run.awakeSince = scope.now();
    const registered = agentsOf(scope);
    const hosts = hostsToWatch(run, registered);
    const here = bringUpToDate(look.observations, registered);
    const observations = [...here, ...hosts.flatMap((host) => lastSeenOn(run, host, registered))];
    for (const host of hosts) tellOfBreak(run, host);

    const round = readRound(run, observations, registered, hosts);
    const { steps, outlook, dueAt } = decide(round);
    for (const step of steps) carryOut(run, step);
    onRound(observations);

    // A round may end the run only if nothing changed while it was being read.
    const hasNews = seqBefore !== latestSeq(scope);
    const isSettled = !hadJobs && !hasNews;
    // A blocked landing is tried every few seconds, which must not keep the run waiting for a person for ever.
    if (hasNews || (outlook === "moving" && !onlyTriesAgain([...steps, ...round.underWay]))) movedAt = Date.now();
    const mayEnd =
      isSettled &&
      outlook !== "moving" &&
      (outlook === "over" || Date.now() - movedAt > (options.patienceMs ?? PATIENCE_MS[outlook]));
    // The panes here were seen in this round. Those on a host must have been seen since anything last moved.
    if (mayEnd && hosts.every((host) => hostWatch.isCurrent(host, movedAt))) return;
    hostsDueAt = Math.min(...hosts.map((host) => hostWatch.keepUp(host, restMs(round), mayEnd ? movedAt : 0)));
    const atMostMs = !isSettled && jobs.size === 0 ? 0 : restMs(round);
    gapMs = Math.min(atMostMs, nextObservationMs(here, scope.now(), atMostMs), dueAt - look.at);
  }
}
