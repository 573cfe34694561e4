import { isIdle } from "../../agents/agent";
import { FULL_ACCESS } from "../../agents/roles";
import { type Seat, seatId, seatOf } from "../crew-plan";
import {
  hasStepUnderWay,
  type LiveAgent,
  mayTry,
  REVIEW_KEY,
  type Reviews,
  type Round,
  type Step,
  type Unjudged,
} from "./round";

// The reviewers are a second crew, whose tasks are the submissions in review. They get a round of their own, so that the
// rules for workers also start, remind, retry and replace them, and wait out their limits.

/** A silent reviewer is replaced once. */
const MOST_SILENCES = 2;

const isOutOfTries = ({ mostAttempts }: Round, { silences, deaths }: Unjudged): boolean =>
  silences >= MOST_SILENCES || silences + deaths >= Math.max(MOST_SILENCES, mostAttempts);

/** With `once`, only the work that was handed in before the run began. */
const dueIn = ({ once, startedAt }: Round, { waiting }: Reviews): Unjudged[] =>
  waiting.filter(({ createdAt }) => !once || createdAt <= startedAt);

/** The other crew's agents keep their names taken, and are not this one's to close. */
const registeredFor = ({ registered }: Round, isReviewer: boolean): Round["registered"] =>
  registered.map((agent) => (Boolean(agent.isReviewer) === isReviewer ? agent : { ...agent, seat: null }));

export const workersRound = (round: Round): Round => ({ ...round, registered: registeredFor(round, false) });

/** Any reviewer can take any review, whatever its role. */
const forAnyTask = (seat: Seat): Seat => ({ ...seat, role: seat.role && { ...seat.role, mayEdit: true } });

/** It was started for a reviewer or a fallback that the settings no longer name, and has finished its review. */
function isDismissed({ accounts }: Round, reviews: Reviews, agent: LiveAgent): boolean {
  const seats = reviews.seat ? [reviews.seat, ...(accounts?.fallback ?? [])] : [];
  return agent.claims.length === 0 && !seats.some((seat) => seatId(seat) === seatOf(agent));
}

export function reviewersRound(round: Round, reviews: Reviews): Round {
  const { seat, account } = reviews;
  const { accounts, size } = round;
  const underWay = round.underWay.flatMap((step) => (step.kind === "for review" ? step.step : []));
  const paused = round.paused.filter((key) => key.startsWith(REVIEW_KEY)).map((key) => key.slice(REVIEW_KEY.length));
  const forReviewer = (seat ? dueIn(round, reviews) : []).filter(
    ({ task, awaits }) => awaits === "reviewer" && !underWay.some((step) => "task" in step && step.task === task),
  );
  return {
    ...round,
    reviews: undefined,
    namePrefix: "reviewer",
    crew: seat ? [forAnyTask({ ...seat, count: size })] : [],
    agents: reviews.agents
      .filter((agent) => !isDismissed(round, reviews, agent))
      .map((agent) => ({ ...agent, role: FULL_ACCESS, launch: null })),
    registered: registeredFor(round, true),
    extraRoles: [],
    accounts: accounts && {
      rests: accounts.rests,
      fallback: seat ? accounts.fallback.map(forAnyTask) : [],
      ofSeats: new Map([
        ...[...accounts.ofSeats].filter(([id]) => accounts.fallback.some((each) => seatId(each) === id)),
        ...(seat && account ? [[seatId(seat), account] as const] : []),
      ]),
    },
    nextTasks: forReviewer
      .filter((each) => each.isMergeChecked && !isOutOfTries(round, each))
      .filter(({ task }) => mayTry({ ...round, paused }, { kind: "brief", task, agent: "" }))
      .map(({ task }) => ({ name: task, role: null })),
    outOfAttempts: forReviewer.filter((each) => isOutOfTries(round, each)).map(({ task }) => task),
    toLand: [],
    isTargetUnknown: false,
    underWay,
    paused,
  };
}

/** Work that conflicts with the target goes back with no review, so each submission is tried on the target first. */
export function checkMerges(round: Round, reviews: Reviews): Step[] {
  const checking = round.underWay.flatMap((step) => (step.kind === "check merge" ? step.task : []));
  return dueIn(round, reviews)
    .filter(({ task, isMergeChecked }) => !isMergeChecked && !checking.includes(task))
    .map(({ task }): Step => ({ kind: "check merge", task }))
    .filter((step) => mayTry(round, step))
    .slice(0, Math.max(0, round.size - checking.length));
}

/** `own` is the reviewers' round. */
export const closeDismissed = (round: Round, reviews: Reviews, own: Round): Step[] =>
  reviews.agents
    .filter((agent) => isDismissed(round, reviews, agent) && isIdle(agent.status) && !hasStepUnderWay(own, agent.name))
    .map(({ name }): Step => ({ kind: "close", agent: name, diedEarly: false }))
    .filter((step) => mayTry(own, step));
