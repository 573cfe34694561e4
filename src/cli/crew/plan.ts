import { quote } from "../../base/shell";
import { writePlan } from "../../planner/write-plan";
import { scopeOrNone } from "../../workstreams/scope";
import { requiredText } from "../input";
import { duration, flag, text } from "../options";
import { formatSteps, lines, terminal } from "../output";
import { describePreview } from "../task/preview";
import { storeVerb } from "../verb";
import { permissions } from "../workstream/shared";

export default storeVerb({
  usage: "plan [goal...]",
  summary: "Have a read-only agent study the project, and write a plan for mu run",
  example: 'mu plan "Add login with sessions"',
  activity: "The planner is studying the project",
  options: {
    file: text("--file <path>", "plan the work that this document describes"),
    out: text("--out <path>", "where to write the plan (default: plan.md)"),
    force: flag("--force", "overwrite that file"),
    cli: text("--cli <key>", "the agent CLI that plans"),
    model: text("--model <model>", "the model for it to use"),
    permissions,
    timeout: duration("--timeout <time>", "how long to wait for each answer (default: 30m; 0 for ever)"),
  },
  handlesInterrupt: true,
  async run(context, [words], options, { workstreamName, json }) {
    const goal = requiredText(words, options.file);
    const scope = await scopeOrNone(context, workstreamName);
    const home = scope.workstream.name ? scope : undefined;
    const written = await writePlan(context, home, goal, { ...options, waitsAtDialog: terminal.isTerminal });
    if (!json) for (const warning of written.warnings) context.warn(warning);
    return written;
  },
  print: (written, { out = "plan.md" }) =>
    lines(
      describePreview(written),
      `\nWrote ${out}`,
      ...formatSteps([{ intent: "read it, and then run it", command: `mu run ${quote(out)}` }]),
    ),
});
