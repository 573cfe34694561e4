import type { Dialog } from "../adapters/dialog";
import { dialogOf } from "../agents/agent";
import { describeDialog } from "../agents/dialogs";
import { stepForDialog } from "../agents/keyboard";
import type { Observation } from "../agents/observe";
import { LEAD } from "../base/limits";
import { excerpt, plural } from "../base/text";
import type { Scope } from "../context/context";
import { lockPath } from "../context/context";
import { readEvent } from "../journal/events";
import { readLog } from "../journal/log";
import { wordsOfMessage } from "../messages/inbox";
import { readOutbox } from "../messages/message";
import { openQuestions } from "../messages/questions";
import { isLocked } from "../store/lock";
import { tasksAwaitingApproval, tasksSentBack } from "../tasks/held-up";
import { selectTasks } from "../tasks/queries";
import type { TaskRow } from "../tasks/task";
import { commandToGoOn } from "../workstreams/stored-run";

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
    | "run_finished";
  /** The agent or task that it is about. */
  name: string;
  message: string;
  command: string;
  /** For a question: the message to reply to. */
  id?: number;
  dialog?: Dialog;
}

function aboutAgent(observation: Observation): Attention[] {
  const { name, status, launch } = observation.agent;
  const about = (kind: Attention["kind"], message: string, command: string): Attention[] => [
    { kind, name, message, command },
  ];
  const dialog = dialogOf(observation.agent);
  if (dialog) {
    const { command } = stepForDialog(observation);
    return [{ kind: "dialog", name, message: describeDialog(observation.agent), command, dialog }];
  }
  if (status === "terminated")
    return about("dead_agent", `${name} died`, `mu agent ${launch ? "restart" : "close"} ${name}`);
  if (status === "unreachable")
    return about("unreachable", `tmux cannot be asked about ${name}`, `mu agent show ${name}`);
  return [];
}

function aboutMessages(scope: Scope): Attention[] {
  const outbox = readOutbox(scope);
  const heldUp = new Set(outbox.filter(({ reason }) => reason === "draft").map(({ recipient }) => recipient));
  return [
    ...[...heldUp].map(
      (name): Attention => ({
        kind: "draft",
        name,
        message: `An unsent draft holds up messages to ${name}`,
        command: `mu agent attach ${name}`,
      }),
    ),
    ...outbox
      .filter(({ state }) => state === "unconfirmed")
      .map(
        ({ id, recipient: name }): Attention => ({
          kind: "unconfirmed",
          name,
          message: `Message ${id} may not have reached ${name}`,
          command: `mu agent read ${name} && mu agent outbox --cancel ${id}`,
        }),
      ),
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
  return [...selectTasks(scope, "needsPerson", 50, "age"), ...unattended].map((task) => ({
    kind: "failed_task",
    name: task.name,
    message: describeFailure(task),
    command: `mu task show ${task.name}`,
  }));
}

function aboutQuestionsAndPlans(scope: Scope): Attention[] {
  return [
    ...openQuestions(scope).map(
      (row): Attention => ({
        kind: "question",
        name: row.sender,
        message: `${row.sender} asks: ${excerpt(wordsOfMessage(row))}`,
        command: `mu reply ${row.id} <text>`,
        id: row.id,
      }),
    ),
    ...tasksAwaitingApproval(scope).map(
      ({ name }): Attention => ({
        kind: "plan",
        name,
        message: `The plan for ${name} waits for a verdict, in its notes`,
        command: `mu task approve ${name}`,
      }),
    ),
  ];
}

/** A run's end is news until the lead next does anything. */
function aboutRun(scope: Scope): Attention[] {
  const [last] = readLog(scope, { workstreamId: scope.workstream.id, source: LEAD, limit: 1 });
  const outcome = last && readEvent({ "run.finished": (data) => data.outcome }, last);
  if (!outcome || isLocked(lockPath(scope, "run"))) return [];
  return [
    {
      kind: "run_finished",
      name: scope.workstream.name,
      message: last.payload,
      command: outcome === "done" ? "mu stats" : commandToGoOn(scope),
    },
  ];
}

export const findAttention = (scope: Scope, observations: Observation[]): Attention[] => [
  ...observations.flatMap(aboutAgent),
  ...aboutMessages(scope),
  ...aboutTasks(scope),
  ...aboutQuestionsAndPlans(scope),
  ...aboutRun(scope),
];
