import { readAgent } from "../../agents/terminal";
import { listAgents, showAgent } from "../../crew/roster";
import { operation } from "../operation";
import { count } from "../options";

export const agentList = operation("reads", {
  usage: "list",
  summary: "List the agents, and the panes that no agent owns",
  example: "mu agent list",
  forWorkers: [],
  reconciles: true,
  run: listAgents,
});

export const agentShow = operation("reads", {
  usage: "show <name>",
  summary: "Show an agent, with the evidence for its status",
  example: "mu agent show worker-1",
  reconciles: true,
  run: (scope, { name }) => showAgent(scope, name),
});

export const agentRead = operation("reads", {
  usage: "read <name>",
  summary: "Show the text of an agent's pane",
  example: "mu agent read worker-1 -n 40",
  options: { lines: count("-n, --lines <count>", "how many of its last lines (default: 100; 0 for all)") },
  run: (scope, { name, lines }) => readAgent(scope, name, lines),
});
