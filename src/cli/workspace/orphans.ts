import { listOf } from "../../base/list";
import { findOrphanWorkspaces } from "../../crew/free-workspace";
import { table } from "../table";
import { verb } from "../verb";

export default verb({
  usage: "orphans",
  summary: "List the workspaces and folders that no running agent has",
  example: "mu workspace orphans",
  run: (scope) => listOf(findOrphanWorkspaces(scope)),
  print: ({ items }) =>
    table(items, {
      AGENT: ({ agentName }) => agentName,
      WHY: ({ reason }) => reason,
      "TO REMOVE IT": ({ agentName }) => `mu workspace free ${agentName}`,
    }) || "No orphans",
});
