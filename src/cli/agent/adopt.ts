import { adoptPane } from "../../agents/adopt";
import { text } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "adopt <pane>",
  summary: "Make an agent of a pane that was started by hand",
  example: "mu agent adopt %7 --name reviewer",
  options: {
    name: text("--name <name>", "its name (default: its window's)"),
    cli: text("--cli <key>", "the agent CLI that it runs"),
  },
  run: (scope, [pane], options) => adoptPane(scope, pane, options),
  print: ({ agent, changed }) =>
    `Pane ${agent.paneId} is ${changed ? "now" : "already"} ${agent.name} (${agent.cli}, ${agent.status})`,
});
