import { dispatch } from "../../crew/dispatch";
import { operation } from "../operation";
import { text } from "../options";

export const dispatchTask = operation("adds", {
  usage: "dispatch [task]",
  summary: "Hand a task to an agent: claim, fresh workspace, fresh context and brief",
  example: "mu dispatch build_auth --to worker-1",
  activity: "Handing the task over",
  options: { to: text("--to <agent>", "the agent (default: an idle one)") },
  run: (scope, { task, ...options }) => dispatch(scope, task, options),
});
