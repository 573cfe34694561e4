import { findAgent } from "../../agents/agent";
import { LEAD } from "../../base/limits";
import { listOf } from "../../base/list";
import { tasksOwnedBy } from "../../crew/me";
import { verb } from "../verb";
import { taskTable } from "./shared";

export default verb({
  usage: "owned-by <agent>",
  summary: "List the tasks that an agent is working on",
  example: "mu task owned-by worker-1",
  run: (scope, [agent]) => listOf(tasksOwnedBy(scope, agent === LEAD ? LEAD : findAgent(scope, agent).name)),
  print: ({ items }) => taskTable(items) || "No tasks",
});
