import { answerForCrew } from "../../agents/share-trust";
import { verb } from "../verb";

export default verb({
  usage: "deny <name>",
  summary: "Say no to the dialog that an agent shows",
  example: "mu agent deny worker-1",
  run: (scope, [name]) => answerForCrew(scope, name, false),
  print: ({ agent }) => `Denied. ${agent.name} is ${agent.status}`,
});
