import { recreateWorkspace } from "../../workspaces/reset";
import { flag } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { describeRescue } from "./shared";

export default verb({
  usage: "recreate <agent>",
  summary: "Make a workspace as new, at the target's tip",
  example: "mu workspace recreate worker-1",
  activity: "Making the workspace",
  options: { force: flag("--force", "even if it holds work, which is saved first") },
  run: (scope, [agent], options) => recreateWorkspace(scope, agent, options),
  print: ({ workspace, rescue }) => lines(`Recreated the workspace of ${workspace.agentName}`, describeRescue(rescue)),
});
