import { listSome } from "../../base/text";
import { closeAgent } from "../../crew/close-agent";
import { flag } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { describeRemoval } from "../workspace/shared";

export default verb({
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
  run: (scope, [name], options) => closeAgent(scope, name, options),
  print: ({ agentName, changed, released, workspace, freed }) =>
    lines(
      changed ? `Closed ${agentName}` : `${agentName} is already closed`,
      released.length > 0 && `Open again: ${listSome(released)}`,
      workspace &&
        `Its workspace holds unmerged work, so it stays${workspace.branch ? `, on ${workspace.branch}` : ""}: ${workspace.path}`,
      freed && describeRemoval(freed),
    ),
});
