import { answerForCrew } from "../agents/share-trust";
import { plural } from "../base/text";
import type { Scope } from "../context/context";
import { dispatch } from "../crew/dispatch";
import { judgeTask } from "../crew/judge-task";
import { endPause, pauseCrew } from "../crew/pause";
import { approvePlan, revisePlan } from "../crew/plan-approval";
import { restartAgent } from "../crew/restart";
import { land } from "../landing/land";
import type { Landing } from "../landing/landing";
import { sendTo } from "../messages/address";
import { replyTo } from "../messages/questions";
import { openTask } from "../tasks/status";
import { lookUpTask } from "../tasks/task";
import type { Board } from "./board";
import type { Subject } from "./row";

/** One call of an operation, which gives what to say of its result. */
export interface Action {
  /** Said while it runs. */
  doing: string;
  /** It first asks for a line of text. */
  asks?: string;
  /** It first asks for Enter. */
  confirms?: string;
  run(text: string): Promise<string | { trouble: string }>;
}

/** Gives the action for what is selected, or else what would have to be selected. */
type Chooser = (scope: Scope, subject: Subject, board: Board) => Action | string;

/** The selected agent, or the one at work on the selected task. */
export const agentOf = ({ agent, task }: Subject, { agents }: Board): string | undefined =>
  agent ?? agents.find(({ tasks }) => task !== undefined && tasks.includes(task))?.name;

/** The verdict is for the submission that is on the screen, and is refused if another has replaced it. */
function verdictOnWork(scope: Scope, name: string, number: number, isYes: boolean): Action {
  const what = `submission ${number} of ${name}`;
  if (isYes)
    return {
      doing: "Approving",
      confirms: `Approve ${what}?`,
      run: () => judgeTask(scope, name, "approved", { number }).then(() => `Approved ${what}`),
    };
  return {
    doing: "Sending the work back",
    asks: `What to change in ${what}`,
    run: (text) => judgeTask(scope, name, "sent_back", { text, number }).then(() => `Sent ${what} back`),
  };
}

const verdict =
  (isYes: boolean): Chooser =>
  (scope, subject, board) => {
    const plan = board.attention.find(({ kind, name }) => kind === "plan" && name === subject.task)?.name;
    if (plan && isYes)
      return { doing: "Approving", run: () => approvePlan(scope, plan).then(() => `Approved the plan for ${plan}`) };
    if (plan)
      return {
        doing: "Sending the plan back",
        asks: `What to change in the plan for ${plan}`,
        run: (text) => revisePlan(scope, plan, text).then(() => `Sent the plan for ${plan} back`),
      };
    const { task } = subject;
    const disputed = board.attention.find(({ name, submission }) => name === task && submission)?.submission;
    const number = task && (board.inReview.get(task) ?? disputed);
    if (number) return verdictOnWork(scope, task, number, isYes);
    // The agent itself must be selected, not its task, so that the person can see the dialog that they answer.
    const { agent } = subject;
    if (!agent) return "Select an agent that shows a dialog, a plan, or work in review";
    return {
      doing: `Answering ${agent}`,
      run: () =>
        answerForCrew(scope, agent, isYes).then(() => `${isYes ? "Approved" : "Denied"} the dialog of ${agent}`),
    };
  };

const send: Chooser = (scope, subject, board) => {
  const agent = agentOf(subject, board);
  if (!agent) return "Select an agent to send to";
  return {
    doing: `Sending to ${agent}`,
    asks: `Send to ${agent}`,
    async run(text) {
      const { outcome, reason } = await sendTo(scope, agent, text, {});
      const said = `The message to ${agent} is ${outcome}${reason ? ` (${reason})` : ""}`;
      return outcome === "unconfirmed" ? { trouble: said } : said;
    },
  };
};

const reply: Chooser = (scope, subject, board) => {
  const questions = board.attention.filter(({ kind }) => kind === "question");
  const question =
    subject.attention?.kind === "question"
      ? subject.attention
      : questions.find(({ name }) => name === agentOf(subject, board));
  if (!question) return questions.length > 0 ? "Select the question to reply to" : "No question waits for a reply";
  return {
    doing: "Replying",
    asks: `Reply to ${question.name}`,
    run: (text) => replyTo(scope, String(question.id), text).then(({ recipient }) => `Replied to ${recipient}`),
  };
};

const dispatchOne: Chooser = (scope, { task, agent }) => ({
  doing: "Dispatching",
  async run() {
    const done = await dispatch(scope, task, { to: agent });
    return `${done.agent.name} ${done.changed ? "now" : "already"} has ${done.task.name}`;
  },
});

function describeLandings(landings: Landing[]): string | { trouble: string } {
  const failed = landings.find(({ outcome }) => outcome !== "landed" && outcome !== "empty");
  if (failed) return { trouble: `${failed.name} did not land (${failed.outcome}): ${failed.output.slice(-300)}` };
  const landed = landings.filter(({ outcome }) => outcome === "landed").map(({ name }) => name);
  return landed.length > 0 ? `Landed ${landed.join(", ")}` : "There was nothing to land";
}

const landing = (scope: Scope, what: string, names: string[]): Action => ({
  doing: `Landing ${what}`,
  confirms: `Land ${what} on ${scope.workstream.target ?? "the target"}?`,
  run: () => land(scope, names, {}).then(describeLandings),
});

const landOne: Chooser = (scope, { task, agent }) => {
  const name = task ?? agent;
  return name ? landing(scope, name, [name]) : "Select the task or agent whose work is to land";
};

const landAll: Chooser = (scope, _, { graph, inReview }) => {
  const names = graph.toLand.map(({ name }) => name).filter((name) => !inReview.has(name));
  return names.length > 0 ? landing(scope, plural(names.length, "task"), names) : "No work waits to land";
};

const restart: Chooser = (scope, { agent }, { agents }) =>
  agent && agents.some(({ name, status }) => name === agent && status === "terminated")
    ? {
        doing: `Restarting ${agent}`,
        run: () => restartAgent(scope, agent, { onlyIfDead: true }).then(() => `${agent} is back`),
      }
    : "Select a dead agent to restart";

const retry: Chooser = (scope, subject, { lastRun, runCommand }) => {
  const task = subject.task === undefined ? undefined : lookUpTask(scope, subject.task);
  if (!task) return "Select the task to try again";
  const { name, status, landing, attempts, needsPerson } = task;
  if (status === "IN_PROGRESS") return `${task.ownerName} is working on ${name}`;
  if (landing === "landed" || landing === "pending")
    return `The work on ${name} ${landing === "landed" ? "has landed" : "waits to land"}. To do it again: mu task open ${name}`;
  if (status === "OPEN" && attempts === 0 && needsPerson === null) return `${name} is open, and has not failed`;
  return {
    doing: `Opening ${name}`,
    confirms: `Try ${name} again?`,
    async run() {
      // A run may have handed the task out while the question stood.
      if (lookUpTask(scope, name)?.updatedAt !== task.updatedAt)
        return { trouble: `${name} has changed meanwhile, so look again` };
      openTask(scope, name);
      return `${name} is open, with new attempts${lastRun.state === "going" ? "" : `. Press d, or go on with: ${runCommand}`}`;
    },
  };
};

const pauseOrResume: Chooser = (scope, _, { attention }) =>
  attention.some(({ kind }) => kind === "paused")
    ? { doing: "Resuming", run: () => endPause(scope).then(() => "The pause is over") }
    : {
        doing: "Pausing",
        confirms: "Interrupt every agent, and pause the crew?",
        run: () => pauseCrew(scope).then(() => "Paused. P goes on"),
      };

export const ACTIONS: Record<string, Chooser> = {
  y: verdict(true),
  n: verdict(false),
  s: send,
  r: reply,
  d: dispatchOne,
  l: landOne,
  L: landAll,
  o: retry,
  R: restart,
  P: pauseOrResume,
};
