import type { Workspace } from "../../workspaces/describe";
import type { Removal } from "../../workspaces/remove";
import type { Rescue } from "../../workspaces/rescue";
import { lines } from "../output";

/** A path on a host is written as scp takes it, so that nobody takes it for one here. */
export const placeOfWorkspace = ({ host, path }: Pick<Workspace, "host" | "path">): string =>
  host ? `${host}:${path}` : path;

export const describeRescue = (rescue: Rescue | null): string | null =>
  rescue && `The work of ${rescue.agentName} is saved. Get it back with: mu workspace restore ${rescue.id}`;

export const describeRemoval = ({ agentName, keptBranch, rescue }: Removal): string =>
  lines(
    `Freed the workspace of ${agentName}${keptBranch ? `. Its unmerged commits stay on the branch ${keptBranch}` : ""}`,
    describeRescue(rescue),
  );
