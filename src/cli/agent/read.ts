import { readAgent } from "../../agents/terminal";
import { count } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "read <name>",
  summary: "Show the text of an agent's pane",
  example: "mu agent read worker-1 -n 40",
  options: { lines: count("-n, --lines <count>", "how many of its last lines (default: 100; 0 for all)") },
  run: (scope, [name], { lines }) => readAgent(scope, name, lines),
  print: ({ scrollback }) => scrollback,
});
