import { exitCodeOf, MusterError } from "../../base/errors";
import { listOf, splitList } from "../../base/list";
import { listSome, plural } from "../../base/text";
import type { Landing } from "../../landing/attempt";
import { land } from "../../landing/land";
import { stepsAfterLanding } from "../../landing/select";
import { flag, text } from "../options";
import { formatSteps, indent, lines } from "../output";
import { verb } from "../verb";

function describe({ name, outcome, commits, files, output }: Landing, dryRun = false): string {
  if (outcome === "landed")
    return `${name}: ${dryRun ? "would land" : "landed"} ${plural(commits.length, "commit")} (${listSome(files, 5)})`;
  if (outcome === "empty") return `${name}: nothing to land${output && `. ${output}`}`;
  return lines(
    `${name}: ${outcome}`,
    indent(output),
    outcome === "blocked" && files.length > 0 && indent(`In the way: ${listSome(files, 50)}`),
  );
}

export default verb({
  usage: "land [names...]",
  summary: "Put the work of tasks or agents on the target, behind the gate",
  example: 'mu land --all --gate "npm test"',
  activity: "Merging, and running the gate",
  options: {
    all: flag("--all", "every closed task whose work is waiting (the default)"),
    gate: text("--gate <command>", "the check to run on the merged result (default: the workstream's)"),
    squash: flag("--squash", "one commit for each"),
    byHand: flag("--by-hand", "land nothing, and record that you have put these tasks' work on the target"),
    heldBack: flag("--held-back", "also land the likely keys or build output that these tasks' closes held back"),
    push: flag("--push", "push the target afterwards"),
    dryRun: flag("--dry-run", "only show what would land or conflict; the gate does not run"),
  },
  handlesInterrupt: true,
  async run(scope, [names], options) {
    if (options.all && names.length > 0)
      throw new MusterError("UsageError", "Name what to land, or give --all, but not both");
    const landings = await land(scope, splitList(...names), options);
    return { ...listOf(landings), nextSteps: options.dryRun ? [] : stepsAfterLanding(scope, landings) };
  },
  print: ({ items, nextSteps }, { dryRun }) =>
    lines(...items.map((item) => describe(item, dryRun)), ...formatSteps(nextSteps)) ||
    "No closed task has work waiting. For an agent's commits: mu land <agent>",
  exitCode: ({ items }) =>
    items.every(({ outcome }) => outcome === "landed" || outcome === "empty") ? 0 : exitCodeOf("MergeConflictError"),
});
