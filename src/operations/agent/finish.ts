import { splitList } from "../../base/list";
import { closeAgent } from "../../crew/close-agent";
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

export const agentClose = operation("destroys", {
  usage: "close <name>",
  summary: "End an agent and all its processes, and reopen its tasks",
  example: "mu agent close worker-1",
  activity: "Closing the agent",
  options: {
    graceful: flag("--graceful", "first let it finish its turn, for up to two minutes, and exit by itself"),
    discardWorkspace: flag("--discard-workspace", "remove its workspace even if that holds work, which is saved first"),
    forgetHost: flag("--forget-host", "if its host cannot be reached, give it up with the work that is there"),
  },
  // It may be ending the very pane that it runs in.
  handlesInterrupt: true,
  run: (scope, { name, ...options }) => closeAgent(scope, name, options),
});
