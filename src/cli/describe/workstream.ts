import { plural } from "../../base/text";
import type { Destruction } from "../../crew/destroy";
import type { Exported } from "../../history/export";
import type { Imported } from "../../history/import-record";
import { lines } from "../output";
import { describeRemoval, describeRescue } from "./workspace";

export const describeExport = ({ workstreamName, taskCount, path }: Exported): string =>
  `Exported ${workstreamName}, with ${plural(taskCount, "task")}, to ${path}`;

export const describeImport = ({ workstreamName, taskCount, dryRun }: Imported): string =>
  `${dryRun ? "Would make" : "Made"} the workstream ${workstreamName}, with ${plural(taskCount, "task")}`;

export function describeDestruction(destruction: Destruction): string {
  const { workstreamName, dryRun, taskCount, agents, workspaces, saved, rescues, exportedTo } = destruction;
  return lines(
    `${dryRun ? "Would destroy" : "Destroyed"} ${workstreamName}: ${plural(taskCount, "task")}, ${plural(agents.length, "agent")}, ${plural(workspaces.length, "workspace")} and its tmux session`,
    dryRun && `Unmerged work is saved first. To go ahead: mu workstream destroy ${workstreamName} --yes`,
    exportedTo && `Its record is in ${exportedTo}. To bring its tasks back: mu undo --yes`,
    ...saved.map(describeRemoval),
    ...rescues.map(describeRescue),
  );
}
