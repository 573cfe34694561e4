import { askAgent } from "../../crew/ask-agent";
import { requiredText } from "../input";
import { file, flag, timeout } from "../options";
import { verb } from "../verb";
import { model, role } from "./shared";

export default verb({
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
    file,
  },
  run: (scope, [name, text], options) => askAgent(scope, name, requiredText(text, options.file), options),
  print: ({ answer }) => answer,
});
