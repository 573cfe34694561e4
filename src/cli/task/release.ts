import { releaseTask } from "../../tasks/status";
import { flag } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "release <id>",
  summary: "Give up a claim, so that someone else can take the task",
  example: "mu task release build_auth",
  options: { reopen: flag("--reopen", "open it even if it was closed, rejected or deferred") },
  run: (scope, [id], options) => releaseTask(scope, id, options),
  print: ({ task, changed }) =>
    changed ? `Released ${task.name}` : `${task.name} was not claimed: it is ${task.status}`,
});
