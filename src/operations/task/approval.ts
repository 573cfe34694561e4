import { approvePlan, proposePlan, revisePlan } from "../../crew/plan-approval";
import { operation } from "../operation";
import { textFile } from "../options";

export const taskPlan = operation("adds", {
  usage: "plan <id> [text...]",
  summary: "Put your plan for a task to the lead",
  example: 'mu task plan build_auth "Add a sessions table, then the middleware"',
  options: { file: textFile("text") },
  run: (scope, { id, text }) => proposePlan(scope, id, text),
});

export const taskApprove = operation("adds", {
  usage: "approve <id>",
  summary: "Approve someone else's plan for a task",
  example: "mu task approve build_auth",
  run: (scope, { id }) => approvePlan(scope, id),
});

export const taskRevise = operation("adds", {
  usage: "revise <id> [text...]",
  summary: "Send a task's plan back, saying what to change",
  example: 'mu task revise build_auth "Reuse the existing tokens table"',
  options: { file: textFile("text") },
  run: (scope, { id, text }) => revisePlan(scope, id, text),
});
