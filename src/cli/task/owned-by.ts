import { findAgent } from "../../agents/agent";
import { LEAD } from "../../base/limits";
import { listOf } from "../../base/list";
import { localName } from "../../context/context";
import { tasksOwnedBy } from "../../reports/me";
import { verb } from "../verb";
import { taskTable } from "./shared";

export default verb({
  usage: "owned-by <agent>",
  summary: "List the tasks that an agent is working on",
  example: "mu task owned-by worker-1",
  run(scope, [agent]) {
    const owner = localName(scope, agent);
    const tasks = tasksOwnedBy(scope, owner);
    // Any caller may claim under its own name, so only a name that owns nothing can be a mistake.
    if (tasks.length === 0 && owner !== LEAD) findAgent(scope, owner);
    return listOf(tasks);
  },
  print: ({ items }) => taskTable(items) || "No tasks",
});
