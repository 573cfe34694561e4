import { judgeTask } from "../../crew/judge-task";
import { proposePlan } from "../../crew/plan-approval";
import { operation } from "../operation";
import { count, fileFor, textFile } from "../options";

const number = count("--number <n>", "only if this submission is still the task's work");

export const taskPlan = operation("adds", {
  usage: "plan <id> [text...]",
  summary: "Put your plan for a task to the lead",
  example: 'mu task plan build_auth "Add a sessions table, then the middleware"',
  forWorkers: ["file"],
  options: { file: textFile("text") },
  run: (scope, { id, text }) => proposePlan(scope, id, text),
});

export const taskApprove = operation("adds", {
  usage: "approve <id> [text...]",
  summary: "Approve a task's work in review, or someone else's plan for it",
  example: "mu task approve build_auth",
  forWorkers: ["file", "number"],
  options: { file: fileFor("text"), number },
  run: (scope, { id, ...options }) => judgeTask(scope, id, "approved", options),
});

export const taskRevise = operation("adds", {
  usage: "revise <id> [text...]",
  summary: "Send a task's work or plan back, saying what to change",
  example: 'mu task revise build_auth "Reuse the existing tokens table"',
  forWorkers: ["file", "number"],
  options: { file: textFile("text"), number },
  run: (scope, { id, ...options }) => judgeTask(scope, id, "sent_back", options),
});
