import { MAX_FILE_BYTES } from "../../base/limits";
import { plural } from "../../base/text";
import { importPlan } from "../../plans/import";
import { FORMAT_NAMES } from "../../plans/read";
import { readInput } from "../input";
import { choice, flag, text } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "import <file>",
  summary: "Add or update tasks from a plan; - reads stdin",
  example: "mu task import plan.md --dry-run",
  options: {
    format: choice("--format <format>", "how to read it (default: detected)", FORMAT_NAMES),
    tag: text("--tag <tag>", "which tag of a Task Master file (default: master)"),
    dryRun: flag("--dry-run", "check it and count, but change nothing"),
  },
  async run(scope, [name], options, { json }) {
    const result = await importPlan(scope, { name, text: readInput(name, MAX_FILE_BYTES) }, options);
    if (!json) for (const warning of result.warnings) scope.warn(warning);
    return result;
  },
  print: ({ format, added, updated, skipped }, { dryRun }) =>
    dryRun
      ? `Would add ${plural(added, "task")}, update ${updated} and skip ${skipped} (${format})`
      : `Added ${plural(added, "task")}, updated ${updated} and skipped ${skipped} (${format})`,
});
