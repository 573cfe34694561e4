import { MusterError, step } from "../../base/errors";
import { addTask, updateTask } from "../../tasks/edit";
import { operation } from "../operation";
import { blockersGiven, taskFields } from "./options";

export const taskAdd = operation("adds", {
  usage: "add [id]",
  summary: "Add a task. Without an id, one is made from the title",
  example: 'mu task add --title "Build auth" --impact 80 --blocked-by design_auth',
  options: taskFields,
  run(scope, { id, title, ...options }) {
    if (title === undefined)
      throw new MusterError("UsageError", "A task needs a title", [
        step("give one", 'mu task add --title "Build auth"'),
      ]);
    return addTask(scope, id, { ...options, title, blockedBy: blockersGiven(options, scope.warn) });
  },
});

export const taskUpdate = operation("adds", {
  usage: "update <id>",
  summary: "Change a task's fields. --blocked-by replaces its blockers",
  example: "mu task update build_auth --impact 90",
  options: taskFields,
  run: (scope, { id, ...options }) =>
    updateTask(scope, id, { ...options, blockedBy: blockersGiven(options, scope.warn) }),
});
