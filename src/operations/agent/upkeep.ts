import { adoptPane } from "../../agents/adopt";
import { freeAgent } from "../../agents/free";
import { kickAgent } from "../../agents/kick";
import { operation } from "../operation";
import { text } from "../options";

export const agentFree = operation("adds", {
  usage: "free <name>",
  summary: "Mark an idle agent as available",
  example: "mu agent free worker-1",
  run: (scope, { name }) => freeAgent(scope, name),
});

export const agentKick = operation("destroys", {
  usage: "kick <name>",
  summary: "Signal the tool that an agent is stuck in, and never its CLI",
  example: "mu agent kick worker-1 --signal TERM",
  options: { signal: text("--signal <signal>", "the signal to send (default: INT)") },
  run: (scope, { name, ...options }) => kickAgent(scope, name, options),
});

export const agentAdopt = operation("adds", {
  usage: "adopt <pane>",
  summary: "Make an agent of a pane that was started by hand",
  example: "mu agent adopt %7 --name reviewer",
  options: {
    name: text("--name <name>", "its name (default: its window's)"),
    cli: text("--cli <key>", "the agent CLI that it runs"),
  },
  run: (scope, { pane, ...options }) => adoptPane(scope, pane, options),
});
