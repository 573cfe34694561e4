import { restartAgent } from "../../crew/restart";
import { flag } from "../options";
import { verb } from "../verb";
import { describeRestart } from "./shared";

export default verb({
  usage: "restart <name>",
  summary: "Start an agent again, with its folder, conversation and tasks",
  example: "mu agent restart worker-1",
  activity: "Starting the agent",
  options: { fresh: flag("--fresh", "with a new conversation") },
  run: (scope, [name], options) => restartAgent(scope, name, options),
  print: describeRestart,
});
