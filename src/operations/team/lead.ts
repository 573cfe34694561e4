import { keepLookout, startLead } from "../../crew/lead";
import { ensureWorkstream } from "../../workstreams/ensure";
import { model, role } from "../agent/options";
import { operation, storeOperation } from "../operation";
import { fileFor, text } from "../options";

export const lead = storeOperation("runs", {
  usage: "lead [goal...]",
  summary: "Start an agent that plans the work and runs the crew",
  example: 'mu lead "Add rate limiting to the API"',
  activity: "Starting the lead",
  options: { cli: text("--cli <key>", "the agent CLI to start"), role, model, file: fileFor("goal") },
  run: async (context, { goal, ...options }, { workstreamName }) =>
    startLead(await ensureWorkstream(context, workstreamName, {}), goal, options),
});

export const agentLookout = operation("runs", {
  usage: "lookout <name>",
  summary: "Watch the crew on behalf of the lead. mu runs this by itself",
  example: "mu agent lookout lead",
  callers: "mu",
  reconciles: true,
  run: async (scope) => ({ ended: (await keepLookout(scope)) ?? true }),
});
