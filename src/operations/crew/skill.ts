import { installSkill } from "../../agents/skill";
import { bareOperation } from "../operation";
import { flag, text } from "../options";

export const skillInstall = bareOperation("adds", {
  usage: "install",
  summary: "Put the skill that teaches mu where the agent CLIs look for it",
  example: "mu skill install --cli claude --global",
  options: {
    cli: text("--cli <key>", "only for this CLI (default: all that mu knows)"),
    global: flag("--global", "in your home folder, and not in this project"),
  },
  run: (processContext, options) => installSkill(processContext, options),
});
