import type { AgentRow } from "../../agents/agent";
import type { RestRow } from "../../agents/rests";
import type { Candidate } from "../../tasks/schedule";
import type { TaskRow } from "../../tasks/task";
import type { WorkspaceRow } from "../../workspaces/workspace";
import { type Seat, seatId } from "../crew-plan";

export interface Claim extends Pick<TaskRow, "name" | "role" | "claimedAt" | "reminders" | "apiErrors"> {
  /** Its plan, or a question from its owner, is with the lead. */
  waitsForLead: boolean;
}

export interface LiveAgent
  extends Pick<
    AgentRow,
    | "name"
    | "cli"
    | "role"
    | "launch"
    | "seat"
    | "host"
    | "status"
    | "statusSince"
    | "hookState"
    | "promptedAt"
    | "troubleKind"
    | "isReviewer"
  > {
  claims: Claim[];
  /** It has a workspace whose work can land. */
  hasWorkspace: boolean;
  hasQueue: boolean;
  /** Someone's unsent text in its input box holds up its queue. */
  hasDraft: boolean;
  wasBriefed: boolean;
  /** For how long it has worked on its claim, or with none since its last. */
  busyMs: number;
  /** The API error that ended its last turn. */
  apiError?: string;
  account: string;
  /** Its screen shows a menu or a countdown of a limit. */
  showsLimitWait?: boolean;
  /** On a host: when it was last seen. Null if it has started or been prompted since, and so only its row speaks for it. */
  seenAt?: number | null;
}

/** The line to a host that does not answer just now. */
export interface Line {
  host: string;
  /** If it is not down, it is only slow to answer a look. */
  isDown: boolean;
  /** When the run stops waiting for it. */
  givenUpAt: number;
  hasGate: boolean;
  /** Some step that failed on it is put off until it is back. */
  holdsStep: boolean;
}

export interface Accounts {
  rests: RestRow[];
  /** The seats to fill while some of the crew rests. */
  fallback: Seat[];
  /** The account that each seat's agents would have, by the seat's id. It is empty while nothing rests. */
  ofSeats: Map<string, string>;
}

/** A submission that waits for a verdict, and that no reviewer has in hand. */
export interface Unjudged {
  task: string;
  createdAt: number;
  awaits: "reviewer" | "lead";
  /** This run has found that it does not conflict with the target. */
  isMergeChecked: boolean;
  /** How many of its reviewers stopped with no verdict, and how many died. */
  silences: number;
  deaths: number;
}

export interface Reviews {
  /** The kind of agent that reviews, if any does. */
  seat?: Seat;
  /** The account that it would have, while some account rests. */
  account?: string;
  /** Each one's review stands as its claim. */
  agents: LiveAgent[];
  waiting: Unjudged[];
}

/** All that the rules know in one round of a run: a snapshot, as plain data. */
export interface Round {
  now: number;
  startedAt: number;
  once: boolean;
  isPaused: boolean;
  /** Zero for no limit. */
  taskTimeoutMs: number;
  crew: Seat[];
  /** The most tasks in progress at once. */
  size: number;
  mostAttempts: number;
  /** All but the reviewers. */
  agents: LiveAgent[];
  /** Undefined while no work is in review and no reviewer is there. */
  reviews?: Reviews;
  /** What the agents that start are called, before their number. The default is `worker`. */
  namePrefix?: string;
  /** Every agent that is not closed, with the dead, and those too new to have been observed. */
  registered: Pick<AgentRow, "name" | "status" | "seat" | "host" | "isReviewer" | "readyAt" | "promptedAt">[];
  /** Every workspace, with those that no agent has any more. */
  workspaces?: Pick<WorkspaceRow, "agentName" | "host">[];
  lines?: Line[];
  /** Some work can go on only when a line is back, and the run still waits for that. */
  awaitsLine?: boolean;
  /** The roles that agents have and the crew's list does not name. */
  extraRoles: string[];
  accounts?: Accounts;
  /** The tasks that could start now, best first. */
  nextTasks: Pick<Candidate, "name" | "role">[];
  outOfAttempts: string[];
  /** The closed tasks whose work the run may land, in order. A blocked landing waits for its `retryAt`. */
  toLand: { name: string; attempts: number; updatedAt: number; retryAt: number; isHeld: boolean }[];
  batch: number;
  /** How long the gate last took. Zero when that is not known, or there is none. */
  gateMs: number;
  /** There is a gate, and this run has yet to use it. */
  isTargetUnknown: boolean;
  /** The unfinished task that has been sent back to mend a red target. */
  mender?: string;
  /** No work has been held since the held work was last tried. */
  hasTriedHeld: boolean;
  /** The steps of earlier rounds that are still being carried out. */
  underWay: Step[];
  /** The retry keys of the steps that have just failed, or have failed too often. */
  paused: string[];
  awaitsRetry: boolean;
  /** How many agents died between their start and their first prompt. */
  earlyDeaths: number;
  isOverBudget: boolean;
  isFinished: boolean;
}

/** What to do about an agent that is idle with its task still open. */
export interface Supervision {
  kind: "remind" | "retry" | "go on" | "start afresh" | "take back";
  agent: string;
  task: string;
  claimedAt: number | null;
  apiError?: string;
}

export type Step =
  | { kind: "close"; agent: string; diedEarly: boolean }
  | { kind: "give up"; task: string }
  | { kind: "land"; task: string; behind: string[]; isRetry?: boolean }
  | { kind: "gate target" }
  | { kind: "try held"; tasks: string[]; sendBack?: string }
  /** `from` is a resting agent that holds the task. */
  | { kind: "brief"; agent: string; task: string; from?: string }
  | { kind: "leave wait"; agent: string }
  | { kind: "time out"; agent: string; claim?: Pick<Claim, "name" | "claimedAt"> }
  | { kind: "leave host"; host: string }
  | { kind: "end rest"; rest: RestRow }
  | { kind: "wait"; rest: RestRow; until: number }
  | { kind: "spawn"; agent: string; seat: Seat }
  | Supervision
  | { kind: "check merge"; task: string }
  /** A step with a reviewer in place of a worker, and a task's review in place of the task. */
  | { kind: "for review"; step: Step };

export const REVIEW_KEY = "review ";

/** Failures in a row are counted together for the steps that have one key. */
export function retryKey(step: Step): string {
  if (step.kind === "for review") return REVIEW_KEY + retryKey(step.step);
  if (step.kind === "spawn") return `spawn ${seatId(step.seat)}`;
  if (step.kind === "leave host") return `${step.kind} ${step.host}`;
  if (step.kind === "gate target" || step.kind === "try held") return step.kind;
  if (step.kind === "close" || step.kind === "leave wait" || step.kind === "time out")
    return `${step.kind} ${step.agent}`;
  if ("rest" in step) return `${step.kind} ${step.rest.account}`;
  return "claimedAt" in step ? `supervise ${step.agent}` : `${step.kind} ${step.task}`;
}

/** Undefined for this machine, and for a host that answers. */
export const silentLineTo = ({ lines }: Round, host: string | null | undefined): Line | undefined =>
  lines?.find((line) => line.host === host);

export const mayTry = (round: Round, step: Step): boolean =>
  !round.paused.includes(retryKey(step)) && !(step.kind === "spawn" && silentLineTo(round, step.seat.host));

/** Only one step at a time works on an agent. */
export const hasStepUnderWay = ({ underWay }: Round, name: string): boolean =>
  underWay.some((step) => ("agent" in step && step.agent === name) || ("from" in step && step.from === name));
