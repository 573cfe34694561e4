import type { Scope } from "../context/context";
import type { TaskRow } from "../tasks/task";
import { openQuestions } from "./questions";

/** Whether a task's owner has stopped for good reason: its plan or its question is with the lead. */
export const waitsForLead = (
  scope: Scope,
  { planState, ownerName, claimedAt }: Pick<TaskRow, "planState" | "ownerName" | "claimedAt">,
): boolean =>
  planState === "proposed" ||
  openQuestions(scope).some(({ sender, createdAt }) => sender === ownerName && createdAt >= (claimedAt ?? 0));
