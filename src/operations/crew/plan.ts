import { writePlan } from "../../planner/write-plan";
import { scopeOrNone } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { duration, flag, text } from "../options";
import { permissions, sandbox } from "../workstream/options";

export const planWork = storeOperation("runs", {
  usage: "plan [goal...]",
  summary: "Have a read-only agent study the project, and write a plan for mu run",
  example: 'mu plan "Add login with sessions"',
  activity: "The planner is studying the project",
  options: {
    file: {
      ...text("--file <path>", "plan the work that this document describes"),
      readsInto: "goal",
      requires: "goal" as const,
    },
    out: text("--out <path>", "where to write the plan (default: plan.md)"),
    force: flag("--force", "overwrite that file"),
    cli: text("--cli <key>", "the agent CLI that plans"),
    model: text("--model <model>", "the model for it to use"),
    permissions,
    sandbox,
    timeout: duration("--timeout <time>", "how long to wait for each answer (default: 30m; 0 for ever)"),
  },
  handlesInterrupt: true,
  async run(context, { goal, ...options }, { workstreamName, isAttended }) {
    const scope = await scopeOrNone(context, workstreamName);
    const home = scope.workstream.name ? scope : undefined;
    return writePlan(context, home, goal, { ...options, waitsAtDialog: isAttended });
  },
});
