import { updatePullOnce } from "../../pulls/update";
import { operation } from "../operation";
import { pullOptions } from "./pull-options";

export const pullRequest = operation("destroys", {
  usage: "pr",
  summary: "Push the target, open or update its pull request, and add tasks for what that needs",
  example: "mu pr --base main",
  activity: "Pushing, and reading the pull request",
  options: pullOptions,
  run: (scope, options) => updatePullOnce(scope, options),
});
