import { closeAgent } from "../../crew/close-agent";
import { operation } from "../operation";
import { flag } from "../options";

export const agentClose = operation("destroys", {
  usage: "close <name>",
  summary: "End an agent and all its processes, and reopen its tasks",
  example: "mu agent close worker-1",
  activity: "Closing the agent",
  options: {
    graceful: flag("--graceful", "first let it finish its turn, for up to two minutes, and exit by itself"),
    discardWorkspace: flag("--discard-workspace", "remove its workspace even if that holds work, which is saved first"),
  },
  // It may be ending the very pane that it runs in.
  handlesInterrupt: true,
  run: (scope, { name, ...options }) => closeAgent(scope, name, options),
});
