import { startLead } from "../../crew/lead";
import { ensureWorkstream } from "../../workstreams/ensure";
import { describeSending, model, role } from "../agent/shared";
import { optionalText } from "../input";
import { file, text } from "../options";
import { lines } from "../output";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "lead [goal...]",
  summary: "Start an agent that plans the work and runs the crew",
  example: 'mu lead "Add rate limiting to the API"',
  activity: "Starting the lead",
  options: { cli: text("--cli <key>", "the agent CLI to start"), role, model, file },
  run: async (context, [goal], options, { workstreamName }) =>
    startLead(await ensureWorkstream(context, workstreamName, {}), optionalText(goal, options.file), options),
  print: ({ agent, changed, message }) =>
    lines(
      `The lead is ${changed ? "" : "already "}running (${agent.cli}, ${agent.status}). Talk to it with: mu agent attach lead`,
      message && describeSending(message),
    ),
});
