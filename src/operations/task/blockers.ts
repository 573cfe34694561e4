import { changeBlockers } from "../../tasks/edges";
import { operation } from "../operation";
import { list, required } from "../options";
import { blockedBy } from "./options";

export const taskBlock = operation("adds", {
  usage: "block <id>",
  summary: "Make a task wait for others",
  example: "mu task block build_auth --by design_auth",
  options: { by: required(list("--by <ids>", "the tasks that it is to wait for")) },
  run: (scope, { id, by }) => changeBlockers(scope, id, by, "add"),
});

export const taskUnblock = operation("adds", {
  usage: "unblock <id>",
  summary: "Stop a task waiting for others",
  example: "mu task unblock build_auth --by design_auth",
  options: { by: required(list("--by <ids>", "the tasks that it is no longer to wait for")) },
  run: (scope, { id, by }) => changeBlockers(scope, id, by, "remove"),
});

export const taskReparent = operation("adds", {
  usage: "reparent <id>",
  summary: 'Replace all of a task\'s blockers. -b "" leaves it none',
  example: "mu task reparent build_auth -b design_auth",
  options: { blockedBy: required(blockedBy) },
  run: (scope, { id, ...options }) => changeBlockers(scope, id, options.blockedBy, "replace"),
});
