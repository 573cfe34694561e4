import { formatDuration, plural } from "../../base/text";
import type { Destruction } from "../../crew/destroy";
import type { WorkstreamView } from "../../workstreams/settings";
import { lines } from "../output";
import { fields } from "../table";
import { describeRemoval, describeRescue } from "./workspace";

export const describeSettings = (workstream: WorkstreamView): string =>
  fields({
    workstream: workstream.name,
    session: workstream.session,
    repo: workstream.repo,
    dir: workstream.dir,
    target: workstream.target,
    cli: workstream.cli,
    crew: workstream.crew,
    permissions: workstream.permissions,
    gate: workstream.gate,
    "gate-timeout": formatDuration(workstream.gateTimeout * 1000),
    setup: workstream.isSetupGuessed ? `${workstream.setup} (from the lockfile)` : workstream.setup,
    copy: workstream.copy.join(", "),
    notify: workstream.notify,
  });

export const describeDestruction = ({
  workstreamName,
  dryRun,
  taskCount,
  agents,
  workspaces,
  saved,
  rescues,
  exportedTo,
}: Destruction): string =>
  lines(
    `${dryRun ? "Would destroy" : "Destroyed"} ${workstreamName}: ${plural(taskCount, "task")}, ${plural(agents.length, "agent")}, ${plural(workspaces.length, "workspace")} and its tmux session`,
    dryRun && `Unmerged work is saved first. To go ahead: mu workstream destroy ${workstreamName} --yes`,
    exportedTo && `Its record is in ${exportedTo}. To bring its tasks back: mu undo --yes`,
    ...saved.map(describeRemoval),
    ...rescues.map(describeRescue),
  );
