import { restartAgent } from "../../crew/restart";
import { flag, text } from "../options";
import { verb } from "../verb";
import { describeRestart, model } from "./shared";

export default verb({
  usage: "restart <name>",
  summary: "Start an agent again, with its folder, conversation and tasks",
  example: "mu agent restart worker-1",
  activity: "Starting the agent",
  options: {
    fresh: flag("--fresh", "with a new conversation"),
    cli: text("--cli <key>", "on another CLI, which starts fresh with the brief of the task in hand"),
    model,
  },
  run: (scope, [name], options) => restartAgent(scope, name, options),
  print: describeRestart,
});
