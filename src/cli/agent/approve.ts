import { answerForCrew } from "../../agents/share-trust";
import { verb } from "../verb";

export default verb({
  usage: "approve <name>",
  summary: "Give the narrowest yes to the dialog that an agent shows",
  example: "mu agent approve worker-1",
  run: (scope, [name]) => answerForCrew(scope, name, true),
  print: ({ agent }) => `Approved. ${agent.name} is ${agent.status}`,
});
