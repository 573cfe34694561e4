import { listAgents } from "../../crew/roster";
import { lines, section } from "../output";
import { verb } from "../verb";
import { agentTable, describeOrphans } from "./shared";

export default verb({
  usage: "list",
  summary: "List the agents, and the panes that no agent owns",
  example: "mu agent list",
  reconciles: true,
  run: listAgents,
  print: ({ items, orphans }) =>
    lines(
      agentTable(items) || "No agents. Start one with: mu agent spawn worker-1 --workspace",
      section("Orphan panes", describeOrphans(orphans)),
    ),
});
