import { listOf } from "../../base/list";
import { listTasks, SORTS } from "../../tasks/queries";
import { STATUSES } from "../../tasks/task";
import { choice, choices, count, text } from "../options";
import { verb } from "../verb";
import { taskTable } from "./shared";

export default verb({
  usage: "list",
  summary: "List the tasks",
  example: "mu task list --status open,in-progress",
  options: {
    status: choices("--status <status>", "only these", STATUSES),
    owner: text("--owner <agent>", "only this agent's"),
    sort: choice("--sort <order>", "the order (default: roi)", SORTS),
    limit: count("-n, --limit <count>", "at most this many"),
  },
  run: (scope, _, options) => listOf(listTasks(scope, options)),
  print: ({ items }) => taskTable(items) || "No tasks",
});
