import { removeTask } from "../../crew/remove-task";
import { operation } from "../operation";
import { yes } from "../options";

export const taskDelete = operation("destroys", {
  usage: "delete <id>",
  summary: "Delete a task with its edges and notes",
  example: "mu task delete build_auth --yes",
  options: { yes },
  run: (scope, { id, ...options }) => removeTask(scope, id, options),
});
