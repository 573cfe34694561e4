import { plural } from "../../base/text";
import { destroyWorkstream } from "../../crew/destroy";
import { resolveScope } from "../../workstreams/scope";
import { yes } from "../options";
import { lines } from "../output";
import { storeVerb } from "../verb";
import { describeRemoval, describeRescue } from "../workspace/shared";

export default storeVerb({
  usage: "destroy [workstream]",
  summary: "End a workstream's agents and session, saving all work first",
  example: "mu workstream destroy --yes",
  options: { yes },
  // It may be ending the very pane that it runs in.
  handlesInterrupt: true,
  run: async (context, [name], options, { workstreamName }) =>
    destroyWorkstream(await resolveScope(context, name ?? workstreamName), options),
  print: ({ workstreamName, dryRun, taskCount, agents, workspaces, saved, rescues }) =>
    lines(
      `${dryRun ? "Would destroy" : "Destroyed"} ${workstreamName}: ${plural(taskCount, "task")}, ${plural(agents.length, "agent")}, ${plural(workspaces.length, "workspace")} and its tmux session`,
      dryRun && `Unmerged work is saved first. To go ahead: mu workstream destroy ${workstreamName} --yes`,
      ...saved.map(describeRemoval),
      ...rescues.map(describeRescue),
    ),
});
