import { readTranscript } from "../../reports/transcript";
import { operation } from "../operation";
import { flag } from "../options";

export const transcript = operation("reads", {
  usage: "transcript <name>",
  summary: "Show the conversation of a task or an agent, even one that has gone",
  example: "mu transcript build_auth",
  options: {
    full: flag("--full", "with the model's thoughts, and each tool's input and output"),
    agent: flag("--agent", "the agent of that name, where a task has it too"),
  },
  run: (scope, { name, ...options }) => readTranscript(scope, name, options),
});
