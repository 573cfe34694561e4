import type { Removal } from "../../workspaces/remove";
import type { Workspace } from "../../workspaces/workspace";
import { table } from "../table";

export const workspaceTable = (workspaces: Workspace[]): string =>
  table(workspaces, { AGENT: ({ agentName }) => agentName, BRANCH: ({ branch }) => branch, PATH: ({ path }) => path });

export const describeRemoval = ({ agentName, keptBranch }: Removal): string =>
  `Freed the workspace of ${agentName}${keptBranch ? `. Its unmerged work is on the branch ${keptBranch}` : ""}`;
