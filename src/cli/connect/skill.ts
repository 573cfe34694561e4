import { installSkill } from "../../agents/skill";
import { flag, text } from "../options";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "install",
  summary: "Put the skill that teaches mu where the agent CLIs look for it",
  example: "mu skill install --cli claude --global",
  options: {
    cli: text("--cli <key>", "only for this CLI (default: all that mu knows)"),
    global: flag("--global", "in your home folder, and not in this project"),
  },
  run: (processContext, _, options) => installSkill(processContext, options),
  print: ({ items }) =>
    items
      .map(({ path, clis, changed }) => `${changed ? "Wrote" : "Already at"} ${path}, for ${clis.join(", ")}`)
      .join("\n"),
});
