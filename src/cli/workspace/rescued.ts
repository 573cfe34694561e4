import { listOf } from "../../base/list";
import { listRescues } from "../../workspaces/rescue";
import { table } from "../table";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "rescued",
  summary: "List the work that was saved from workspaces, in any workstream",
  example: "mu workspace rescued",
  run: (context, _, __, { workstreamName }) => listOf(listRescues(context, workstreamName)),
  print: ({ items }) =>
    table(items, {
      ID: ({ id }) => id,
      FROM: ({ workstreamName, agentName }) => `${workstreamName}/${agentName}`,
      WHEN: ({ createdAt }) => createdAt,
      WHY: ({ reason }) => reason,
    }) || "Nothing has needed saving",
});
