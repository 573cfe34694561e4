import { refreshWorkspace } from "../../workspaces/reset";
import { verb } from "../verb";

export default verb({
  usage: "refresh <agent>",
  summary: "Move a workspace's work onto the target's tip",
  example: "mu workspace refresh worker-1",
  run: (scope, [agent]) => refreshWorkspace(scope, agent),
  print: ({ workspace, changed }) =>
    `The workspace of ${workspace.agentName} is ${changed ? "now" : "already"} up to date`,
});
