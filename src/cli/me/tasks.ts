import { listOf } from "../../base/list";
import { tasksOwnedBy } from "../../reports/me";
import { taskTable } from "../task/shared";
import { verb } from "../verb";

export default verb({
  usage: "tasks",
  summary: "List the tasks that you are working on",
  example: "mu me tasks",
  run: (scope) => listOf(tasksOwnedBy(scope, scope.caller)),
  print: ({ items }) => taskTable(items) || "You have no task. Take one with: mu task claim --next",
});
