import type { Dialog } from "../adapters/dialog";
import { dialogOf } from "../agents/agent";
import { describeDialog, isLeftToRun } from "../agents/dialogs";
import { stepForDialog } from "../agents/keyboard";
import { limitWaitOf, type Observation } from "../agents/observe";
import { currentRests, describeRest, END_RESTS, type Trouble } from "../agents/rests";
import { LEAD, RUN } from "../base/limits";
import { excerpt, plural } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { checkHostStep } from "../hosts/failures";
import { readEvent } from "../journal/events";
import { readLog } from "../journal/log";
import { wordsOfMessage } from "../messages/inbox";
import { type MessageRow, readOutbox } from "../messages/message";
import { openQuestions } from "../messages/questions";
import { isLocked } from "../store/lock";
import { tasksAwaitingApproval, tasksSentBack } from "../tasks/held-up";
import { selectTasks } from "../tasks/queries";
import { tasksHeldOnRedTarget } from "../tasks/red-target";
import type { TaskRow } from "../tasks/task";
import { isPaused } from "../workstreams/pause";
import { commandToGoOn } from "../workstreams/stored-run";
import { type DownLine, describeDownLine, downLinesOf } from "./hosts";
import { describeRedTarget, findRedTarget } from "./landing-queue";
import { disputeOver, reviewsForAPerson } from "./reviews";

/** Something that needs a person now. */
export interface Attention {
  kind:
    | "dialog"
    | "dead_agent"
    | "unreachable"
    | "draft"
    | "unconfirmed"
    | "failed_task"
    | "blocked_landing"
    | "question"
    | "plan"
    | "paused"
    | "run_finished";
  /** The agent, task, account or host that it is about. */
  name: string;
  message: string;
  command: string;
  /** For a question: the message to reply to. */
  id?: number;
  /** For work that a verdict would settle: the number of its submission. */
  submission?: number;
  dialog?: Dialog;
  /** For an account that is `unreachable`, since its provider refuses it. */
  trouble?: Trouble;
  /** For a host that is `unreachable`. */
  line?: DownLine;
}

export function about(kind: Attention["kind"], name: string, message: string, command: string): Attention {
  return { kind, name, message, command };
}

function aboutAgent(scope: Scope, observation: Observation): Attention[] {
  const { agent } = observation;
  const { name, status, launch } = agent;
  const dialog = dialogOf(agent);
  if (dialog && isLeftToRun(scope, agent, limitWaitOf(observation))) return [];
  if (dialog) return [{ ...about("dialog", name, describeDialog(agent), stepForDialog(observation).command), dialog }];
  if (status === "terminated")
    return [about("dead_agent", name, `${name} died`, `mu agent ${launch ? "restart" : "close"} ${name}`)];
  if (status === "unreachable")
    return [about("unreachable", name, `tmux cannot be asked about ${name}`, `mu agent show ${name}`)];
  return [];
}

/** A line that is down speaks for all of its host's agents, since nothing can be done about one of them until it is back. */
function aboutAgentsAndHosts(scope: Scope, observations: Observation[]): Attention[] {
  const down = downLinesOf(scope, observations);
  return [
    ...down.map((line) => ({
      ...about("unreachable", line.host, describeDownLine(line, scope.now()), checkHostStep(line.host).command),
      line,
    })),
    ...observations
      .filter(({ agent }) => !down.some(({ host }) => host === agent.host))
      .flatMap((observation) => aboutAgent(scope, observation)),
  ];
}

/** A limit passes by itself, so only a refused log-in needs a person. */
function aboutAccounts(scope: Scope): Attention[] {
  return currentRests(scope)
    .filter(({ kind }) => kind === "auth")
    .map((rest) => {
      const { account, ...trouble } = rest;
      const message = `${describeRest(rest, scope.now()).replace(/\.$/, "")}. Once that is mended`;
      const command = isLocked(lockPath(scope, "run")) ? END_RESTS : commandToGoOn(scope);
      return { ...about("unreachable", account, message, command), trouble };
    });
}

function aboutMessages(scope: Scope): Attention[] {
  const outbox = readOutbox(scope);
  const heldUp = new Set(outbox.filter(({ reason }) => reason === "draft").map(({ recipient }) => recipient));
  const unconfirmed = outbox.filter(({ state }) => state === "unconfirmed");
  return [
    ...[...heldUp].map((name) =>
      about("draft", name, `An unsent draft holds up messages to ${name}`, `mu agent attach ${name}`),
    ),
    ...unconfirmed.map(({ id, recipient: name }) => {
      const command = `mu agent read ${name} && mu agent outbox --cancel ${id}`;
      return about("unconfirmed", name, `Message ${id} may not have reached ${name}`, command);
    }),
  ];
}

function describeFailure({ name, givenUp, attempts, needsPerson }: TaskRow): string {
  if (!needsPerson) return `The work on ${name} did not land`;
  return givenUp ? `${name} failed ${plural(attempts, "attempt")}` : `${name}: ${excerpt(needsPerson, 200)}`;
}

/** While a run is going, a task that has attempts left is the run's to deal with. */
function aboutTasks(scope: Scope): Attention[] {
  const sentBack = tasksSentBack(scope, 50);
  const unattended = sentBack.length > 0 && isLocked(lockPath(scope, "run")) ? [] : sentBack;
  return [...selectTasks(scope, "needsPerson", 50, "age"), ...unattended].map((task) => {
    const failure = about("failed_task", task.name, describeFailure(task), `mu task show ${task.name}`);
    const dispute = disputeOver(scope, task);
    return dispute
      ? { ...failure, message: `${failure.message}. ${dispute.words}`, submission: dispute.number }
      : failure;
  });
}

const aboutReviews = (scope: Scope): Attention[] =>
  reviewsForAPerson(scope).map(({ taskName: name, number, reason, awaitsRun }) => {
    const why = awaitsRun ? "a run to start its reviewer, or for your approval" : `your approval, since ${reason}`;
    const message = `The work of ${name} waits for ${why}`;
    return { ...about("blocked_landing", name, message, `mu task approve ${name}`), submission: number };
  });

function aboutQuestion(question: MessageRow): Attention {
  const { id, sender } = question;
  const message = `${sender} asks: ${excerpt(wordsOfMessage(question))}`;
  return { ...about("question", sender, message, `mu reply ${id} <text>`), id };
}

const aboutPlan = ({ name }: TaskRow): Attention =>
  about("plan", name, `The plan for ${name} waits for a verdict, in its notes`, `mu task approve ${name}`);

/** A run that is going may yet mend the target by itself. */
function aboutTarget(scope: Scope): Attention[] {
  const isStuck = tasksHeldOnRedTarget(scope).length > 0 && !isLocked(lockPath(scope, "run"));
  const red = isStuck ? findRedTarget(scope) : null;
  return red ? [about("blocked_landing", red.held[0] ?? "", describeRedTarget(red), commandToGoOn(scope))] : [];
}

const aboutPause = (scope: Scope): Attention[] =>
  isPaused(scope) ? [about("paused", scope.workstream.name, "The crew is paused", "mu resume")] : [];

/** A run's end is news until the lead next does anything. */
function aboutRun(scope: Scope): Attention[] {
  const [last] = [LEAD, RUN]
    .flatMap((source) => readLog(scope, { workstreamId: scope.workstream.id, source, limit: 1 }))
    .sort((a, b) => b.seq - a.seq);
  const outcome = last && readEvent({ "run.finished": (data) => data.outcome }, last);
  if (!outcome || isLocked(lockPath(scope, "run"))) return [];
  const command = outcome === "done" ? "mu report" : commandToGoOn(scope);
  return [about("run_finished", scope.workstream.name, last.payload, command)];
}

export const findAttention = (scope: Scope, observations: Observation[]): Attention[] => [
  ...aboutPause(scope),
  ...aboutAccounts(scope),
  ...aboutAgentsAndHosts(scope, observations),
  ...aboutMessages(scope),
  ...aboutTarget(scope),
  ...aboutTasks(scope),
  ...aboutReviews(scope),
  ...openQuestions(scope).map(aboutQuestion),
  ...tasksAwaitingApproval(scope).map(aboutPlan),
  ...aboutRun(scope),
];
