import { claimFor } from "../../crew/claim";
import { operation } from "../operation";
import { flag, text } from "../options";
import { evidence } from "./options";

export const taskClaim = operation("adds", {
  usage: "claim [id]",
  summary: "Take a task, for yourself or for an agent",
  example: "mu task claim build_auth --for worker-1",
  forWorkers: ["next", "self", "evidence", "file"],
  options: {
    next: flag("--next", "take the best ready task"),
    for: text("--for <agent>", "the agent that will own it"),
    self: flag("--self", "own it yourself (the default)"),
    force: flag("--force", "even if it is blocked, or another's"),
    ...evidence,
  },
  run: (scope, { id, ...options }) => claimFor(scope, id, options),
});
