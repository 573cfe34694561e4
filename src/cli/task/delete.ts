import { plural } from "../../base/text";
import { removeTask } from "../../crew/remove-task";

import { yes } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { listNeighbours } from "./shared";

export default verb({
  usage: "delete <id>",
  summary: "Delete a task with its edges and notes",
  example: "mu task delete build_auth --yes",
  options: { yes },
  run: (scope, [id], options) => removeTask(scope, id, options),
  print: ({ task, dryRun, noteCount, dependents }) =>
    lines(
      `${dryRun ? "Would delete" : "Deleted"} ${task.name} and ${plural(noteCount, "note")}`,
      dependents.length > 0 && `No longer waiting for it: ${listNeighbours(dependents)}`,
      dryRun && `To go ahead: mu task delete ${task.name} --yes`,
    ),
});
