import { MusterError, step } from "../base/errors";
import { checkText, LEAD } from "../base/limits";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import type { MessageRow } from "../messages/message";
import { forward, post } from "../messages/post";
import { HEADERS } from "../prompts/headers";
import { planApproved, planSentBack, planToJudge } from "../prompts/notices";
import { insertNote, lastNoteOfKind } from "../tasks/notes";
import { changeTask, findTask, type TaskChange, type TaskRow, toTask } from "../tasks/task";

/** Commits `work` together with the message that it posts, and then sends that. With no message, nothing has changed. */
async function advance(
  scope: Scope,
  reference: string,
  work: (task: TaskRow) => MessageRow | undefined,
): Promise<TaskChange> {
  const message = act(scope, () => work(findTask(scope, reference)));
  if (message) await forward(scope, message);
  return { task: toTask(scope, findTask(scope, reference)), changed: message !== undefined };
}

export function proposePlan(scope: Scope, reference: string, text: string): Promise<TaskChange> {
  checkText("The plan", text);
  return advance(scope, reference, (task) => {
    const { name } = task;
    if (task.status !== "OPEN" && task.status !== "IN_PROGRESS")
      throw new MusterError("TaskStatusError", `${name} is ${task.status}, so it needs no plan`);
    const note = `Plan: ${text}`;
    if (task.planState !== "sent_back" && lastNoteOfKind(scope, task, "plan")?.content === note) return undefined;
    changeTask(scope, task, { planState: "proposed", planAuthor: scope.caller });
    insertNote(scope, task, note, { kind: "plan" });
    logEvent(scope, "plan.proposed", `${scope.caller} has a plan for ${name}: ${excerpt(text)}`, { task: name });
    return post(scope, LEAD, HEADERS.plan(scope.caller), planToJudge(task, text));
  });
}

function checkReviewer({ caller }: Scope, { name, planState, planAuthor, ownerName }: TaskRow): void {
  if (planState === null)
    throw new MusterError("PlanError", `${name} has no plan yet, and no work in review`, [
      step("see how it stands", `mu task show ${name}`),
      step("its owner gives one with", `mu task plan ${name} <text>`),
    ]);
  if (caller === ownerName || caller === planAuthor)
    throw new MusterError("PlanError", `The plan for ${name} is ${caller}'s own, so someone else must judge it`);
}

const postVerdict = (scope: Scope, task: TaskRow, verdict: string): MessageRow =>
  post(scope, task.ownerName ?? task.planAuthor ?? LEAD, HEADERS.verdict(scope.caller), verdict);

export function approvePlan(scope: Scope, reference: string, comment = ""): Promise<TaskChange> {
  return advance(scope, reference, (task) => {
    checkReviewer(scope, task);
    if (task.planState === "approved") return undefined;
    if (task.planState === "sent_back")
      throw new MusterError("PlanError", `The plan for ${task.name} was sent back, and no new one has come`, [
        step("wait for it", "mu inbox --wait"),
      ]);
    changeTask(scope, task, { planState: "approved", reminders: 0 });
    insertNote(scope, task, `The plan is approved. ${comment}`.trim());
    logEvent(scope, "plan.approved", `Approved the plan for ${task.name}`, { task: task.name });
    return postVerdict(scope, task, planApproved(task, comment));
  });
}

export function revisePlan(scope: Scope, reference: string, text: string): Promise<TaskChange> {
  checkText("What to change", text);
  return advance(scope, reference, (task) => {
    checkReviewer(scope, task);
    changeTask(scope, task, { planState: "sent_back", reminders: 0 });
    insertNote(scope, task, `Revise the plan: ${text}`);
    logEvent(scope, "plan.sent_back", `Sent the plan for ${task.name} back: ${excerpt(text)}`, { task: task.name });
    return postVerdict(scope, task, planSentBack(task, text));
  });
}
