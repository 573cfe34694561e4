import { adapterNamed } from "../adapters/registry";
import { accountOf } from "../agents/account";
import { type AgentRow, queuedFor } from "../agents/agent";
import { limitWaitOf } from "../agents/observe";
import { isRole } from "../agents/roles";
import { tokensSince } from "../agents/tokens";
import { noticeTrouble } from "../agents/trouble";
import type { Scope } from "../context/context";
import type { HostRow } from "../hosts/hosts";
import { latestChange } from "../journal/act";
import { lastGateMs } from "../landing/gate-runs";
import { pendingTasks } from "../landing/select";
import { readOutbox } from "../messages/message";
import { waitsForLead } from "../messages/waits-for-lead";
import { hasUnfinishedTasks } from "../tasks/counts";
import { tasksOutOfAttempts } from "../tasks/held-up";
import { claimsOf } from "../tasks/queries";
import { menderOfTarget } from "../tasks/red-target";
import { submissionsInReview } from "../tasks/reviews";
import { type Candidate, filesInUse, startableTasks, withoutOverlaps } from "../tasks/schedule";
import { lookUpTask } from "../tasks/task";
import { lookUpWorkspace, sharesHistory, workspacesWhere } from "../workspaces/workspace";
import { isPaused } from "../workstreams/pause";
import type { TimedObservation } from "./host-watch";
import { readLines } from "./read-lines";
import { readReviews, reviewAsClaims } from "./read-reviews";
import { roomIn } from "./rules/assign";
import { coverForRests } from "./rules/fallback";
import { usesGate } from "./rules/land";
import { coverForLines } from "./rules/lines";
import { type LiveAgent, mayTry, type Round } from "./rules/round";
import { abandonedTask } from "./rules/supervise";
import type { Run } from "./run-state";
import { readAccounts } from "./seats";

export const isFinished = (scope: Scope): boolean => !hasUnfinishedTasks(scope) && pendingTasks(scope).length === 0;

const TRANSCRIPT_LAG_MS = 15_000;
/** While an account rests or a host is down, the best tasks may be for a role that nobody can take. */
const SPARE_TASKS = 20;

function readAgents(
  { scope, briefed, busyClock }: Run,
  observations: TimedObservation[],
  isCrewPaused: boolean,
): LiveAgent[] {
  const drafts = readOutbox(scope).filter(({ reason }) => reason === "draft");
  return observations.map((observation) => {
    const row = observation.agent;
    const workspace = lookUpWorkspace(scope, row.name);
    const agent: LiveAgent = {
      ...row,
      claims: row.isReviewer
        ? reviewAsClaims(scope, row.name)
        : claimsOf(scope, row.name).map((task) => ({ ...task, waitsForLead: waitsForLead(scope, task) })),
      hasWorkspace: workspace !== undefined && sharesHistory(workspace),
      hasQueue: queuedFor(scope, row.name) > 0,
      hasDraft: drafts.some(({ recipient }) => recipient === row.name),
      wasBriefed: briefed.has(row.name),
      account: accountOf(row),
      showsLimitWait: limitWaitOf(observation) !== undefined,
      seenAt: observation.seenAt,
    };
    agent.busyMs = busyClock.read(scope, row, agent, isCrewPaused);
    if (!abandonedTask(agent)) return agent;
    // A transcript may be written a moment after the screen, but to read it for as long as a rest lasts would be costly.
    const isFresh = scope.now() - row.statusSince < TRANSCRIPT_LAG_MS;
    const { turnError, troubleKind } = isFresh || !row.troubleKind ? noticeTrouble(scope, row) : row;
    return { ...agent, troubleKind, apiError: turnError ?? undefined };
  });
}

function readNextTasks(run: Run, round: Round, count: number): Candidate[] {
  const { scope } = run;
  const asOf = latestChange(scope);
  if (run.startable.asOf !== asOf)
    run.startable = { asOf, tasks: startableTasks(scope).filter(({ attempts }) => attempts < run.mostAttempts) };
  const beingHanded = round.underWay.flatMap((step) => (step.kind === "brief" ? step.task : []));
  const theirFiles = beingHanded.flatMap((name): string[] => JSON.parse(lookUpTask(scope, name)?.files ?? "[]"));
  const free = run.startable.tasks.filter(
    ({ name }) => !beingHanded.includes(name) && mayTry(round, { kind: "brief", task: name, agent: "" }),
  );
  return withoutOverlaps(free, [...filesInUse(scope), ...theirFiles], count);
}

function readExtraRoles({ scope }: Run, { agents, underWay, crew }: Round): string[] {
  const seats = [...agents.map(({ seat }) => seat), ...underWay.map((step) => step.kind === "spawn" && step.seat.key)];
  const keys = [...agents.map(({ role }) => role), ...seats.flatMap((key) => (key && !adapterNamed(key) ? key : []))];
  return [...new Set(keys)].filter((key) => !crew.some((seat) => seat.key === key) && isRole(scope, key));
}

/** A round follows every commit, so what is slow to read is left empty when no rule would look at it. */
export function readRound(run: Run, observed: TimedObservation[], registered: AgentRow[], hosts: HostRow[]): Round {
  const { scope, jobs, options, landings, startedAt, crew, size, mostAttempts, earlyDeaths } = run;
  const { underWay, paused, awaitsRetry } = jobs.state();
  const mayLand = !options.review && !underWay.some(usesGate);
  const mayEnd = underWay.length === 0 && !options.once;
  const isCrewPaused = isPaused(scope);
  const agents = readAgents(run, observed, isCrewPaused);
  const accounts = readAccounts(run);
  const inReview = submissionsInReview(scope);
  const unapproved = new Set(inReview.map(({ taskName }) => taskName));
  const reviewers = agents.filter(({ isReviewer }) => isReviewer);
  const round: Round = {
    now: scope.now(),
    startedAt,
    once: options.once ?? false,
    isPaused: isCrewPaused,
    taskTimeoutMs: scope.workstream.taskTimeout * 1000,
    crew,
    size,
    mostAttempts,
    agents: agents.filter(({ isReviewer }) => !isReviewer),
    reviews: readReviews(run, inReview, reviewers, { registered, accounts }),
    registered,
    lines: readLines(run, hosts),
    extraRoles: [],
    accounts,
    nextTasks: [],
    outOfAttempts: tasksOutOfAttempts(scope, mostAttempts).map(({ name }) => name),
    toLand: (mayLand ? pendingTasks(scope) : [])
      .filter(({ name }) => !unapproved.has(name))
      .map(({ name, attempts, updatedAt }) => {
        const { retryAt = 0, isHeld = false } = landings.blocked.get(name) ?? {};
        return { name, attempts, updatedAt, retryAt, isHeld };
      }),
    batch: scope.workstream.batch,
    gateMs: mayLand && scope.workstream.gate ? lastGateMs(scope) : 0,
    isTargetUnknown: mayLand && scope.workstream.gate !== null && !landings.hasUsedGate,
    mender: landings.blocked.size > 0 ? menderOfTarget(scope) : undefined,
    hasTriedHeld: landings.hasTriedHeld,
    underWay,
    paused,
    awaitsRetry,
    earlyDeaths,
    isOverBudget: run.isOverBudget,
    isFinished: mayEnd && isFinished(scope),
  };
  const working = coverForRests(coverForLines(round).round).round;
  const room = roomIn(working);
  const spare = round.accounts?.rests.length || round.lines?.length ? SPARE_TASKS : 0;
  if (room > 0 || mayEnd) round.nextTasks = readNextTasks(run, round, Math.max(room, 1) + spare);
  const mayStartTask = room > 0 && round.nextTasks.length + working.nextTasks.length > 0;
  const mayStartReview = round.reviews?.waiting.some(({ awaits }) => awaits === "reviewer");
  if (options.maxTokens !== undefined && (mayStartTask || mayStartReview))
    run.isOverBudget ||= (tokensSince(scope, run.countsTokensFrom) ?? 0) >= options.maxTokens;
  if (mayStartTask || mayStartReview) round.workspaces = workspacesWhere(scope, "true");
  return { ...round, isOverBudget: run.isOverBudget, extraRoles: mayStartTask ? readExtraRoles(run, working) : [] };
}
