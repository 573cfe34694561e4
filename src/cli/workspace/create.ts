import { createWorkspace } from "../../workspaces/create";
import { text } from "../options";
import { verb } from "../verb";
import { backend } from "./shared";

export default verb({
  usage: "create <agent>",
  summary: "Make a working copy, which an agent of that name will start in",
  example: "mu workspace create worker-1",
  activity: "Making the workspace",
  options: { backend, from: text("--from <ref>", "where it starts (default: the target)") },
  run: (scope, [agent], options) => createWorkspace(scope, agent, options),
  print: ({ workspace, changed }) =>
    `${workspace.agentName} ${changed ? "has" : "already has"} a workspace: ${workspace.path}`,
});
