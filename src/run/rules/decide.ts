import { isIdle } from "../../agents/agent";
import { LEAD } from "../../base/limits";
import { assignTasks } from "./assign";
import { coverForRests } from "./fallback";
import { gatheringEndsAt, landNext, tryHeldWork } from "./land";
import { awaitsLine, coverForLines } from "./lines";
import { checkMerges, closeDismissed, reviewersRound, workersRound } from "./review";
import { hasStepUnderWay, type LiveAgent, mayTry, type Reviews, type Round, type Step } from "./round";
import { supervise } from "./supervise";
import { timeLimits } from "./time-limit";

/** Things go on by themselves, wait for a person at a pane, wait for the lead's answer, or can go no further. */
export type Outlook = "moving" | "held up" | "asked" | "over";

export interface Decision {
  steps: Step[];
  outlook: Outlook;
  /** When a step falls due even if nothing changes. */
  dueAt: number;
}

/** An agent that a run started and that died has had its work saved, and makes way for a new one. */
function closeDead(round: Round): (Step & { kind: "close" })[] {
  return round.registered
    .filter(({ name, status, seat }) => status === "terminated" && seat !== null && !hasStepUnderWay(round, name))
    .map(({ name, readyAt, promptedAt }) => ({
      kind: "close" as const,
      agent: name,
      diedEarly: readyAt !== null && promptedAt === null,
    }))
    .filter((step) => mayTry(round, step));
}

const hasAsked = ({ claims }: LiveAgent): boolean => claims.some(({ waitsForLead }) => waitsForLead);

const isHeldUp = ({ hasDraft, status }: LiveAgent): boolean =>
  hasDraft || status === "needs_permission" || status === "unreachable" || status === "spawning";

/** For a round that has no step to take. */
function outlookOf(round: Round): Outlook {
  if (round.underWay.length > 0 || round.awaitsRetry) return "moving";
  if (round.once || round.isFinished) return "over";
  if (round.awaitsLine) return "moving";
  const hasWork = !round.isOverBudget && round.nextTasks.length > 0;
  const isWorker = ({ name, claims }: LiveAgent): boolean => name !== LEAD && claims.length > 0;
  const isAwaited = ({ status, seat, wasBriefed }: LiveAgent): boolean =>
    hasWork && !isIdle(status) && (seat !== null || wasBriefed);
  const involved = round.agents.filter((agent) => isWorker(agent) || isAwaited(agent));
  if (involved.length === 0) return "over";
  if (involved.some((agent) => !hasAsked(agent) && !isHeldUp(agent))) return "moving";
  return involved.every(hasAsked) ? "asked" : "held up";
}

/** The rules for a round in which every agent may work. */
function decideForWorkers(round: Round): Decision {
  const closings = closeDead(round);
  const earlyDeaths = round.earlyDeaths + closings.filter(({ diedEarly }) => diedEarly).length;
  const supervisions = [...supervise(round), ...timeLimits(round)];
  const steps = [
    ...closings,
    ...round.outOfAttempts.map((task): Step => ({ kind: "give up", task })),
    ...landNext(round),
    ...supervisions.filter(({ dueAt }) => dueAt <= round.now).map(({ step }) => step),
    ...assignTasks({ ...round, earlyDeaths }),
  ];
  if (steps.length === 0 && outlookOf(round) === "over") steps.push(...tryHeldWork(round));
  return {
    steps,
    outlook: steps.length > 0 ? "moving" : outlookOf(round),
    dueAt: Math.min(
      ...[gatheringEndsAt(round), ...supervisions.map(({ dueAt }) => dueAt)].filter((dueAt) => dueAt > round.now),
    ),
  };
}

/** The rules for one crew: the workers, or the reviewers. */
function decideForCrew(whole: Round): Decision {
  const { round, holders, awaited, ...cover } = coverForRests(whole);
  const decision = decideForWorkers({ ...round, awaitsLine: awaitsLine(whole, round.crew) });
  const withHolder = (step: Step): Step =>
    step.kind === "brief" && holders.has(step.task) ? { ...step, from: holders.get(step.task) } : step;
  const steps = [...cover.steps, ...decision.steps.map(withHolder)];
  if (awaited && steps.length === 0 && decision.outlook !== "moving" && !round.once)
    steps.push({ kind: "wait", rest: awaited.rest, until: awaited.until });
  return {
    steps,
    outlook: steps.length > 0 ? "moving" : decision.outlook,
    dueAt: Math.min(decision.dueAt, cover.dueAt),
  };
}

function decideForReviewers(whole: Round, reviews: Reviews): Decision {
  const round = reviewersRound(whole, reviews);
  const decision = decideForCrew(round);
  const own = [...closeDismissed(whole, reviews, round), ...decision.steps];
  const steps = [
    ...checkMerges(whole, reviews),
    ...own.map((step): Step => (step.kind === "wait" ? step : { kind: "for review", step })),
  ];
  return { ...decision, steps, outlook: steps.length > 0 ? "moving" : decision.outlook };
}

const LIVELIEST_FIRST: Outlook[] = ["moving", "held up", "asked", "over"];

/** The run waits for a limit only while neither crew can do anything, and then for the one that ends first. */
function join(decisions: Decision[]): Decision {
  const steps = decisions.flatMap((each) => each.steps);
  const isWait = (step: Step): step is Step & { kind: "wait" } => step.kind === "wait";
  const isAtWork = (each: Decision): boolean =>
    each.steps.length > 0 ? !each.steps.every(isWait) : each.outlook === "moving";
  const waits = decisions.some(isAtWork) ? [] : steps.filter(isWait).sort((a, b) => a.until - b.until);
  return {
    steps: [...steps.filter((step) => !isWait(step)), ...waits.slice(0, 1)],
    outlook: LIVELIEST_FIRST.find((outlook) => decisions.some((each) => each.outlook === outlook)) ?? "over",
    dueAt: Math.min(...decisions.map(({ dueAt }) => dueAt)),
  };
}

function decideForCrews(whole: Round): Decision {
  if (!whole.reviews) return decideForCrew(whole);
  const reviewing = decideForReviewers(whole, whole.reviews);
  // Work in review may yet mend a red target.
  const hasTriedHeld = whole.hasTriedHeld || reviewing.outlook === "moving";
  return join([decideForCrew({ ...workersRound(whole), hasTriedHeld }), reviewing]);
}

/** All of a run's rules. They read and change nothing but the round that they are given. */
export function decide(whole: Round): Decision {
  if (whole.isPaused)
    return { steps: [], outlook: whole.once || whole.isFinished ? "over" : "moving", dueAt: Infinity };
  const { round, steps, dueAt } = coverForLines(whole);
  // The tasks that these steps free change what everyone else should do.
  if (steps.length > 0) return { steps, outlook: "moving", dueAt };
  const decision = decideForCrews(round);
  return { ...decision, dueAt: Math.min(decision.dueAt, dueAt) };
}
