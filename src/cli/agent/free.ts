import { freeAgent } from "../../agents/free";
import { verb } from "../verb";

export default verb({
  usage: "free <name>",
  summary: "Mark an idle agent as available",
  example: "mu agent free worker-1",
  run: (scope, [name]) => freeAgent(scope, name),
  print: ({ agent, changed }) => `${agent.name} is ${changed ? "" : "already "}free`,
});
