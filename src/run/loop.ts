import { type AgentRow, agentsOf } from "../agents/agent";
import { crewFingerprint } from "../agents/lists";
import type { Observation } from "../agents/observe";
import { nextObservationMs } from "../agents/watch";
import { reconcile } from "../crew/reconcile";
import { latestSeq } from "../journal/log";
import { watchCommits } from "../store/commit-signal";
import { followReviewSettings } from "../tasks/submission-transitions";
import { findWorkstream } from "../workstreams/scope";
import { grantNewAttempts } from "./attempts";
import { carryOut } from "./carry-out";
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

async function observeCrew({ scope }: Run): Promise<Observation[]> {
  const isOurs = ({ workstreamId }: AgentRow): boolean => workstreamId === scope.workstream.id;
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

/** How long the loop may sleep if no commit wakes it. None comes when a retry is due, or a turn ends with no hook. */
function restMs({ agents, reviews, awaitsRetry }: Round): number {
  const isAboutToBeFree = ({ status, hookState, wasBriefed, claims }: LiveAgent): boolean =>
    status === "busy" && hookState === null && wasBriefed && claims.length === 0;
  return awaitsRetry || [...agents, ...(reviews?.agents ?? [])].some(isAboutToBeFree) ? SOON_MS : AT_REST_MS;
}

/** One round after every commit, until nothing more can happen without a person. Throws when it is interrupted. */
export async function runRounds(run: Run, onRound: (observations: Observation[]) => void): Promise<void> {
  const { scope, jobs, options } = run;
  grantNewAttempts(run);
  retryLogIns(run);
  let gapMs = AT_REST_MS;
  let movedAt = Date.now();
  let look = { fingerprint: "", at: 0, observations: [] as Observation[] };
  const untilNextLook = (): number => look.at + gapMs - Date.now();
  for await (const _ of watchCommits(scope.store.path, { everyMs: untilNextLook, signal: scope.signal })) {
    // A person may change the gate or the target while the run goes on.
    scope.workstream = findWorkstream(scope, scope.workstream.name);
    await followSeats(run);
    followReviewSettings(scope);
    const hadJobs = jobs.size > 0;
    const seqBefore = latestSeq(scope);
    // Most commits say nothing of any pane, and each look at the panes costs a process.
    const fingerprint = crewFingerprint(scope);
    if (fingerprint !== look.fingerprint || untilNextLook() <= 0 || !hadJobs)
      look = { fingerprint, at: Date.now(), observations: await observeCrew(run) };
    const registered = agentsOf(scope);
    const observations = bringUpToDate(look.observations, registered);

    const round = readRound(run, observations, registered);
    const { steps, outlook, dueAt } = decide(round);
    for (const step of steps) carryOut(run, step);
    onRound(observations);

    // A round may end the run only if nothing changed while it was being read.
    const hasNews = seqBefore !== latestSeq(scope);
    const isSettled = !hadJobs && !hasNews;
    // A blocked landing is tried every few seconds, which must not keep the run waiting for a person for ever.
    if (hasNews || (outlook === "moving" && !onlyTriesAgain([...steps, ...round.underWay]))) movedAt = Date.now();
    if (isSettled && outlook !== "moving") {
      if (outlook === "over" || Date.now() - movedAt > (options.patienceMs ?? PATIENCE_MS[outlook])) return;
    }
    const atMostMs = !isSettled && jobs.size === 0 ? 0 : restMs(round);
    gapMs = Math.min(atMostMs, nextObservationMs(observations, scope.now(), atMostMs), dueAt - look.at);
  }
}
