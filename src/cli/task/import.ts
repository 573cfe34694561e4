import { plural } from "../../base/text";
import { importPlan } from "../../plans/import";
import { readPlanFiles } from "../plan-files";
import { verb } from "../verb";
import { planOptions } from "./plan-options";
import { withPreview } from "./preview";

export default withPreview(
  verb({
    usage: "import <files...>",
    summary: "Add or update tasks from a plan's files or folder; - reads stdin",
    example: "mu task import plan.md --dry-run",
    options: planOptions,
    run(scope, [paths], options, { json }) {
      const result = importPlan(scope, readPlanFiles(paths), options);
      if (!json) for (const warning of result.warnings) scope.warn(warning);
      return result;
    },
    print: ({ format, added, updated, skipped }) =>
      `Added ${plural(added, "task")}, updated ${updated} and skipped ${skipped} (${format})`,
  }),
);
