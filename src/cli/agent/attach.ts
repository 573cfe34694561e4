import { attachTo } from "../../agents/terminal";
import { terminal } from "../output";
import { verb } from "../verb";

export default verb({
  usage: "attach [name]",
  summary: "Show the session, or one agent's pane, on your terminal",
  example: "mu agent attach worker-1",
  run: (scope, [name], _, { json }) => attachTo(scope, name, terminal.isTerminal && !json),
  print: ({ command, attached }) => (attached ? "" : `This is no terminal. In one, run: ${command}`),
});
