import { step } from "../../base/errors";
import { initWorkstream } from "../../workstreams/init";
import { formatSteps, lines } from "../output";
import { storeVerb } from "../verb";
import { settings } from "./shared";

export default storeVerb({
  usage: "init <workstream>",
  summary: "Start a workstream for this project, with its tmux session",
  example: "mu workstream init auth-refactor",
  options: settings,
  run: (context, [name], options) => initWorkstream(context, name, options),
  print: ({ workstream: { name, repo, target }, changed }) =>
    lines(
      `${name} ${changed ? "is ready" : "already exists"}, for ${repo}${target ? ` on ${target}` : ""}`,
      ...formatSteps([
        step("add a task", "mu task add --title <title>"),
        step("start an agent", "mu agent spawn worker-1 --workspace"),
      ]),
    ),
});
