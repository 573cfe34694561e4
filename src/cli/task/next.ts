import { listOf } from "../../base/list";
import { nextTasks } from "../../tasks/queries";
import { count } from "../options";
import { verb } from "../verb";
import { taskTable } from "./shared";

export default verb({
  usage: "next",
  summary: "Show the ready tasks, best return on effort first",
  example: "mu task next -n 3",
  options: { limit: count("-n, --limit <count>", "how many (default: 1; 0 for all)") },
  run: (scope, _, { limit }) => listOf(nextTasks(scope, limit)),
  print: ({ items }) => taskTable(items) || "No task is ready",
});
