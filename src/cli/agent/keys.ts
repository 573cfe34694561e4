import { sendKeys } from "../../agents/keyboard";
import { verb } from "../verb";

export default verb({
  usage: "keys <name> <keys...>",
  summary: "Press keys, by tmux's names, for a menu that approve and deny do not know",
  example: "mu agent keys worker-1 Down Enter",
  run: (scope, [name, keys]) => sendKeys(scope, name, keys),
  print: ({ agent }) => `Pressed. ${agent.name} is ${agent.status}. See it with: mu agent read ${agent.name} -n 30`,
});
