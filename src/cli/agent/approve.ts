import { answerDialog } from "../../agents/keyboard";
import { verb } from "../verb";

export default verb({
  usage: "approve <name>",
  summary: "Give the narrowest yes to the dialog that an agent shows",
  example: "mu agent approve worker-1",
  run: (scope, [name]) => answerDialog(scope, name, true),
  print: ({ agent }) => `Approved. ${agent.name} is ${agent.status}`,
});
