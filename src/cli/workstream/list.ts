import { listOf } from "../../base/list";
import { listWorkstreams } from "../../workstreams/settings";
import { table } from "../table";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "list",
  summary: "List the workstreams of every project",
  example: "mu workstream list",
  run: (context) => listOf(listWorkstreams(context)),
  print: ({ items }) =>
    table(items, {
      WORKSTREAM: ({ name }) => name,
      AGENTS: ({ agentCount }) => agentCount,
      CLOSED: ({ closedCount, taskCount }) => `${closedCount}/${taskCount}`,
      TARGET: ({ target }) => target,
      PROJECT: ({ repo }) => repo,
    }) || "No workstreams. Start one with: mu workstream init <name>",
});
