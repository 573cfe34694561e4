import { finishTask } from "../../crew/close-task";
import { operation } from "../operation";
import { flag } from "../options";
import { evidence } from "./options";

export const taskClose = operation("adds", {
  usage: "close <id>",
  summary: "Finish a task, which unblocks those that wait for it",
  example: 'mu task close build_auth --evidence "npm test passes"',
  forWorkers: ["evidence", "file", "ifReady", "force"],
  activity: "Checking and saving the work",
  options: {
    ...evidence,
    ifReady: flag("--if-ready", "only if all its blockers are closed"),
    force: flag(
      "--force",
      "even if another agent owns it, or a repository inside cannot land; the lead also skips its check",
    ),
  },
  run: (scope, { id, ...options }) => finishTask(scope, id, options),
});
