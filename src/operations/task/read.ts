import { listOf } from "../../base/list";
import type { GateLog } from "../../landing/gate-log";
import type { TaskDetails } from "../../tasks/queries";
import { listTasks, nextTasks, SORTS, showTask } from "../../tasks/queries";
import { STATUSES } from "../../tasks/task";
import { taskTree } from "../../tasks/tree";
import { operation } from "../operation";
import { choice, choices, commandOnly, count, flag, text } from "../options";

export const taskList = operation("reads", {
  usage: "list",
  summary: "List the tasks",
  example: "mu task list --status open,in-progress",
  forWorkers: ["status", "owner", "sort", "limit"],
  options: {
    status: choices("--status <status>", "only these", STATUSES),
    owner: text("--owner <agent>", "only this agent's"),
    sort: choice("--sort <order>", "the order (default: roi)", SORTS),
    limit: count("-n, --limit <count>", "at most this many"),
  },
  run: (scope, options) => listOf(listTasks(scope, options)),
});

export const taskNext = operation("reads", {
  usage: "next",
  summary: "Show the ready tasks, best return on effort first",
  example: "mu task next -n 3",
  forWorkers: ["limit"],
  options: { limit: count("-n, --limit <count>", "how many (default: 1; 0 for all)") },
  run: (scope, { limit }) => listOf(nextTasks(scope, limit)),
});

export const meNext = { ...taskNext, summary: "Show the ready tasks that you could take", example: "mu me next" };

export const taskShow = operation("reads", {
  usage: "show <id>",
  summary: "Show a task with its blockers, dependents and notes",
  example: "mu task show build_auth",
  forWorkers: ["context", "gateLog"],
  options: {
    context: flag("--context", "also all that its plan says beside the tasks"),
    gateLog: flag("--gate-log", "the whole output of the last gate that had its work"),
  },
  async run(scope, { id, ...options }): Promise<TaskDetails & { gateLog?: GateLog | null }> {
    const details = showTask(scope, id, options);
    if (!options.gateLog) return details;
    return { ...details, gateLog: (await import("../../landing/gate-log")).gateLogOf(scope, details.task) };
  },
});

export const taskGraph = operation("reads", {
  usage: "tree [id]",
  summary: "Draw what a task waits for, or the whole graph",
  example: "mu task tree build_auth --format mermaid",
  forWorkers: ["down", "format"],
  options: {
    down: flag("--down", "draw what waits for it instead"),
    format: commandOnly(choice("--format <format>", "how to draw it (default: text)", ["text", "mermaid", "dot"])),
  },
  run: (scope, { id, ...options }) => taskTree(scope, id, options),
});
