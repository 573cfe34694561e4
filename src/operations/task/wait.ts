import { splitList } from "../../base/list";
import { waitForTasks } from "../../crew/wait-tasks";
import { STATUSES } from "../../tasks/task";
import { operation } from "../operation";
import { choice, duration, flag, timeout } from "../options";

export const taskWait = operation("reads", {
  usage: "wait <ids...>",
  summary: "Wait for tasks. Exits 5 on timeout, 6 on a death, 7 on a stall",
  example: "mu task wait design_auth build_auth --any --timeout 20m",
  forWorkers: ["any", "status", "orMessage", "timeout", "stuckAfter", "onStall"],
  activity: "Waiting for the tasks",
  ifInterrupted: "The agents go on",
  options: {
    any: { ...flag("--any", "return when the first one gets there; also --first"), aliases: ["--first"] },
    status: choice("--status <status>", "the status to wait for (default: CLOSED)", STATUSES),
    orMessage: flag("--or-message", "also return, with no task firing, when you have a message, question or plan"),
    timeout,
    stuckAfter: duration("--stuck-after <time>", "how long an owner may sit idle or in a dialog (default: 300)"),
    onStall: choice("--on-stall <action>", "what to do after that (default: warn)", ["warn", "exit"]),
  },
  reconciles: true,
  run: (scope, { ids, ...options }) => waitForTasks(scope, splitList(...ids), options),
});
