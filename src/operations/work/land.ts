import { usageError } from "../../base/errors";
import { listOf, splitList } from "../../base/list";
import { land } from "../../landing/land";
import { stepsAfterLanding } from "../../landing/select";
import { operation } from "../operation";
import { flag, shell } from "../options";

export const landWork = operation("destroys", {
  usage: "land [names...]",
  summary: "Put the work of tasks or agents on the target, behind the gate",
  example: 'mu land --all --gate "npm test"',
  activity: "Merging, and running the gate",
  options: {
    all: flag("--all", "every closed task whose work is waiting (the default)"),
    gate: shell("--gate <command>", "the check to run on the merged result (default: the workstream's)"),
    squash: flag("--squash", "one commit for each"),
    byHand: flag("--by-hand", "land nothing, and record that you have put these tasks' work on the target"),
    heldBack: flag("--held-back", "also land the likely keys or build output that these tasks' closes held back"),
    push: flag("--push", "push the target afterwards"),
    dryRun: flag("--dry-run", "only show what would land or conflict; the gate does not run"),
  },
  handlesInterrupt: true,
  async run(scope, { names = [], ...options }) {
    if (options.all && names.length > 0) throw usageError("Name what to land, or give --all, but not both");
    const landings = await land(scope, splitList(...names), options);
    return { ...listOf(landings), nextSteps: options.dryRun ? [] : stepsAfterLanding(scope, landings) };
  },
});
