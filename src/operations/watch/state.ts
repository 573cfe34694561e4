import { readAllStates, readState } from "../../reports/state";
import { STEPS_TO_START } from "../../workstreams/first-steps";
import { resolveScope } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { commandOnly, count, flag } from "../options";

export const state = storeOperation("reads", {
  usage: "state",
  summary: "Show the agents, the tasks and what needs attention",
  example: "mu state -n 10",
  forWorkers: ["line", "limit"],
  options: {
    all: flag("--all", "every workstream"),
    tui: commandOnly(flag("--tui", "the live dashboard, which is also what `mu` alone opens on a terminal")),
    line: commandOnly(flag("--line", "one line, for a status bar")),
    limit: count("-n, --limit <count>", "at most this many of each kind (default: 50; 0 for all)"),
  },
  reconciles: true,
  run: async (context, { all, limit }, { workstreamName }) =>
    all ? readAllStates(context, limit) : readState(await resolveScope(context, workstreamName, STEPS_TO_START), limit),
});
