import { updateTask } from "../../tasks/edit";
import { optionalText } from "../input";
import { verb } from "../verb";
import { blockersGiven, taskFields } from "./shared";

export default verb({
  usage: "update <id>",
  summary: "Change a task's fields. --blocked-by replaces its blockers",
  example: "mu task update build_auth --impact 90",
  options: taskFields,
  run: (scope, [id], options) =>
    updateTask(scope, id, {
      ...options,
      description: optionalText(options.description, options.file),
      blockedBy: blockersGiven(options, scope.warn),
    }),
  print: ({ task, changed }) => (changed ? `Updated ${task.name}` : `${task.name} is already that way`),
});
