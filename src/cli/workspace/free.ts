import { freeWorkspace } from "../../crew/free-workspace";
import { flag } from "../options";
import { verb } from "../verb";
import { describeRemoval } from "./shared";

export default verb({
  usage: "free <agent>",
  summary: "Remove a workspace, saving whatever is not on the target",
  example: "mu workspace free worker-1",
  options: { commit: flag("--commit", "first commit what is uncommitted to its branch") },
  run: (scope, [agent], options) => freeWorkspace(scope, agent, options),
  print: (result) =>
    result.changed ? describeRemoval(result) : `The workspace of ${result.agentName} is already freed`,
});
