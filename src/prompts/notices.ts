import type { AgentRow } from "../agents/agent";
import { stripControls } from "../base/text";
import type { StopRow } from "../tasks/stops";
import type { TaskRow } from "../tasks/task";
import { howToClose } from "./brief";
import { fromMuster } from "./from-muster";

/** `kept` are the tasks that the agent still has. */
export function stopNotice(agent: AgentRow, { taskName, why }: StopRow, kept: TaskRow[]): string {
  const whatToDo =
    kept.length > 0
      ? `Take its changes out of your folder, or they will land with ${kept.map(({ name }) => name).join(" or ")}.`
      : "Do not close it, and change nothing more. End your turn now.";
  return fromMuster(
    agent,
    `Stop work on task ${taskName}`,
    `${taskName} ${why}, so it is yours no longer. ${whatToDo}`,
  );
}

export const planToJudge = ({ name }: TaskRow, plan: string): string =>
  `${stripControls(plan)}\n\nAnswer with: mu task approve ${name}, or: mu task revise ${name} <text>`;

export const planApproved = (task: TaskRow, comment: string): string =>
  `Your plan for ${task.name} is approved. Carry it out.${comment && `\n${stripControls(comment)}`}\n\n${howToClose(task)}`;

export const planSentBack = ({ name }: TaskRow, changes: string): string =>
  `Your plan for ${name} needs changes:\n${stripControls(changes)}\n\nGive the new one with: mu task plan ${name} "<plan>"`;

export const pauseIsOver = (agent: AgentRow, task: TaskRow | undefined): string =>
  fromMuster(
    agent,
    task ? `Go on with task ${task.name}` : "Go on",
    "The whole crew was paused, which stopped your turn, and perhaps a command in it. Go on from where you were.",
    task ? howToClose(task) : "",
  );
