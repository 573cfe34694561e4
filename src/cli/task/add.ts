import { MusterError, step } from "../../base/errors";
import { addTask } from "../../tasks/edit";
import { optionalText } from "../input";
import { verb } from "../verb";
import { blockersGiven, listNeighbours, taskFields } from "./shared";

export default verb({
  usage: "add [id]",
  summary: "Add a task. Without an id, one is made from the title",
  example: 'mu task add --title "Build auth" --impact 80 --blocked-by design_auth',
  options: taskFields,
  run(scope, [id], { title, ...options }) {
    if (title === undefined)
      throw new MusterError("UsageError", "A task needs a title", [
        step("give one", 'mu task add --title "Build auth"'),
      ]);
    const description = optionalText(options.description, options.file);
    return addTask(scope, id, { ...options, title, description, blockedBy: blockersGiven(options, scope.warn) });
  },
  print: ({ task, blockers, changed }) =>
    changed
      ? `Added ${task.name}${blockers.length > 0 ? `, after ${listNeighbours(blockers)}` : ""}`
      : `${task.name} already exists`,
});
