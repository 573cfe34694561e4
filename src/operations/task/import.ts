import { importPlan } from "../../plans/import";
import { operation } from "../operation";
import { planOptions } from "./plan-options";
import { withPreview } from "./preview";

export const taskImport = withPreview(
  "files",
  operation("runs", {
    usage: "import <files...>",
    summary: "Add or update tasks from a plan's files or folder; - reads stdin",
    example: "mu task import plan.md --dry-run",
    options: planOptions,
    run: (scope, { files, ...options }) => importPlan(scope, files, options),
  }),
);
