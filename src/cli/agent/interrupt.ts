import { interruptAgent } from "../../agents/keyboard";
import { verb } from "../verb";

export default verb({
  usage: "interrupt <name>",
  summary: "Stop an agent's turn with its CLI's own key",
  example: "mu agent interrupt worker-1",
  run: (scope, [name]) => interruptAgent(scope, name),
  print: ({ agent, changed }) =>
    `${changed ? "Interrupted" : "Nothing to interrupt"}. ${agent.name} is ${agent.status}`,
});
