import { claimFor } from "../../crew/claim";
import { optionalText } from "../input";
import { flag, text } from "../options";
import { verb } from "../verb";
import { evidence } from "./shared";

export default verb({
  usage: "claim [id]",
  summary: "Take a task, for yourself or for an agent",
  example: "mu task claim build_auth --for worker-1",
  options: {
    next: flag("--next", "take the best ready task"),
    for: text("--for <agent>", "the agent that will own it"),
    self: flag("--self", "own it yourself (the default)"),
    force: flag("--force", "even if it is blocked, or another's"),
    ...evidence,
  },
  run: (scope, [id], options) =>
    claimFor(scope, id, { ...options, evidence: optionalText(options.evidence, options.file) }),
  print: ({ task, ownerName, changed }) =>
    `${ownerName} ${changed ? "claimed" : "already owns"} ${task.name}: ${task.title}`,
});
