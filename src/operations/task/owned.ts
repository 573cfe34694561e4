import { findAgent } from "../../agents/agent";
import { LEAD } from "../../base/limits";
import { listOf } from "../../base/list";
import { localName } from "../../context/context";
import { tasksOwnedBy, whoAmI } from "../../reports/me";
import { operation } from "../operation";

export const me = operation("reads", {
  usage: "me",
  summary: "Show who is calling, with their workspace and tasks",
  example: "mu me",
  forWorkers: [],
  run: whoAmI,
});

export const meTasks = operation("reads", {
  usage: "tasks",
  summary: "List the tasks that you are working on",
  example: "mu me tasks",
  forWorkers: [],
  run: (scope) => listOf(tasksOwnedBy(scope, scope.caller)),
});

export const taskOwnedBy = operation("reads", {
  usage: "owned-by <agent>",
  summary: "List the tasks that an agent is working on",
  example: "mu task owned-by worker-1",
  forWorkers: [],
  run(scope, { agent }) {
    const owner = localName(scope, agent);
    const tasks = tasksOwnedBy(scope, owner);
    // Any caller may claim under its own name, so only a name that owns nothing can be a mistake.
    if (tasks.length === 0 && owner !== LEAD) findAgent(scope, owner);
    return listOf(tasks);
  },
});
