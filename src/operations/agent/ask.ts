import { askAgent } from "../../crew/ask-agent";
import { operation } from "../operation";
import { flag, textFile, timeout } from "../options";
import { model, role } from "./options";

export const agentAsk = operation("runs", {
  usage: "ask <name> [text...]",
  summary: "Give an agent a prompt, and print its final answer",
  example: 'mu agent ask scout "Where is the session cookie set?" --spawn --close',
  activity: "Waiting for its answer",
  ifInterrupted: "The prompt stands, so look with mu agent read before you ask again",
  options: {
    spawn: flag("--spawn", "start the agent if it is not running"),
    role,
    model,
    close: flag("--close", "close it once it has answered"),
    timeout,
    file: textFile("text"),
  },
  run: (scope, { name, text, ...options }) => askAgent(scope, name, text, options),
});
