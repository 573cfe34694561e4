import { splitList } from "../../base/list";
import { waitForAgents } from "../../crew/wait-agents";
import { operation } from "../operation";
import { flag, timeout } from "../options";

export const agentWait = operation("reads", {
  usage: "wait <names...>",
  summary: "Wait until agents are idle with nothing queued, or in a dialog",
  example: "mu agent wait worker-1 worker-2 --any",
  activity: "Waiting for the agents",
  ifInterrupted: "The agents go on",
  options: { any: flag("--any", "return when the first one is"), timeout },
  run: (scope, { names, ...options }) => waitForAgents(scope, splitList(...names), options),
});
