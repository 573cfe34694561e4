import type { WORKSPACE } from "../../operations/catalog";
import { describeRemoval, describeRescue, workspaceTable } from "../describe/workspace";
import { lines } from "../output";
import { table } from "../table";
import type { Views } from "../verb";

export default {
  "workspace create": ({ workspace, changed }) =>
    `${workspace.agentName} ${changed ? "has" : "already has"} a workspace: ${workspace.path}`,
  "workspace list": ({ items }) => workspaceTable(items) || "No workspaces",
  "workspace path": ({ path }) => path,
  "workspace commits": ({ items }) =>
    table(items, {
      COMMIT: ({ id }) => id.slice(0, 12),
      AUTHOR: ({ author }) => author,
      SUBJECT: ({ subject }) => subject,
    }) || "No new commits",
  "workspace refresh": ({ workspace, changed }) =>
    `The workspace of ${workspace.agentName} is ${changed ? "now" : "already"} up to date`,
  "workspace recreate": ({ workspace, rescue }) =>
    lines(`Recreated the workspace of ${workspace.agentName}`, describeRescue(rescue)),
  "workspace orphans": ({ items }) =>
    table(items, {
      AGENT: ({ agentName }) => agentName,
      WHY: ({ reason }) => reason,
      "TO REMOVE IT": ({ agentName }) => `mu workspace free ${agentName}`,
    }) || "No orphans",
  "workspace rescued": ({ items }) =>
    table(items, {
      ID: ({ id }) => id,
      FROM: ({ workstreamName, agentName }) => `${workstreamName}/${agentName}`,
      WHEN: ({ createdAt }) => createdAt,
      WHY: ({ reason }) => reason,
    }) || "Nothing has needed saving",
  "workspace restore": ({ rescue, path }) => `The work of ${rescue.agentName} is in ${path}`,
  "workspace free": (result) =>
    result.changed ? describeRemoval(result) : `The workspace of ${result.agentName} is already freed`,
} satisfies Views<typeof WORKSPACE>;
