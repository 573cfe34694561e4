import { FORMAT_NAMES } from "../../plans/read";
import { choice, flag, text } from "../options";

export const planOptions = {
  format: choice("--format <format>", "how to read the plan (default: detected)", FORMAT_NAMES),
  tag: text("--tag <tag>", "which tag of a Task Master file (default: master)"),
  dryRun: flag("--dry-run", "show the plan's tasks as they would be, and change nothing"),
};
