import { kickAgent } from "../../agents/kick";
import { listSome } from "../../base/text";
import { text } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "kick <name>",
  summary: "Signal the tool that an agent is stuck in, and never its CLI",
  example: "mu agent kick worker-1 --signal TERM",
  options: { signal: text("--signal <signal>", "the signal to send (default: INT)") },
  run: (scope, [name], options) => kickAgent(scope, name, options),
  print: ({ agentName, signal, processes }) =>
    `Sent ${signal} to ${listSome(processes.map(({ name, pid }) => `${name} (${pid})`))} in ${agentName}`,
});
