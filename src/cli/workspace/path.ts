import { findWorkspace } from "../../workspaces/workspace";
import { verb } from "../verb";

export default verb({
  usage: "path <agent>",
  summary: "Print the folder of an agent's workspace",
  example: 'cd "$(mu workspace path worker-1)"',
  run(scope, [agent]) {
    const { agentName, path } = findWorkspace(scope, agent);
    return { agentName, path };
  },
  print: ({ path }) => path,
});
