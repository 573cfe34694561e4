import type { Workspace } from "../../workspaces/describe";
import type { Removal } from "../../workspaces/remove";
import type { Rescue } from "../../workspaces/rescue";
import { lines } from "../output";
import { table } from "../table";

export const describeRescue = (rescue: Rescue | null): string | null =>
  rescue && `The work of ${rescue.agentName} is saved. Get it back with: mu workspace restore ${rescue.id}`;

export const describeRemoval = ({ agentName, keptBranch, rescue }: Removal): string =>
  lines(
    `Freed the workspace of ${agentName}${keptBranch ? `. Its unmerged commits stay on the branch ${keptBranch}` : ""}`,
    describeRescue(rescue),
  );

export const workspaceTable = (workspaces: Workspace[]): string =>
  table(workspaces, {
    AGENT: ({ agentName }) => agentName,
    KIND: ({ backend }) => backend,
    BEHIND: ({ behind }) => behind,
    AHEAD: ({ ahead }) => ahead,
    DIRTY: ({ dirty }) => (dirty === null ? null : dirty ? "yes" : "no"),
    PATH: ({ path }) => path,
  });
