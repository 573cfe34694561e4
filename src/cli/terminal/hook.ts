import { noteLabels } from "../../agents/window-labels";
import { messageOf } from "../../base/errors";
import { MAX_FILE_BYTES } from "../../base/limits";
import { openContext } from "../../context/context";
import { afterCommit } from "../../crew/after-commit";
import { recordHook } from "../../messages/hook";
import { pick, text } from "../../operations/options";
import { resolveScope } from "../../workstreams/scope";
import { readInput } from "../input";
import { terminalVerb } from "../verb";

export default terminalVerb({
  usage: "hook <event>",
  summary: "Report on the calling agent: ready, prompt, idle or dialog",
  example: 'mu hook prompt --text "Run the tests"',
  options: {
    text: text("--text <text>", "the prompt that it took, its final answer, or what its dialog asks; - reads stdin"),
    file: text("--file <path>", "read the text from a file"),
  },
  async run(invocation, { event: given, ...options }) {
    // `cli` is for an adapter's own hooks, which pass on their CLI's JSON.
    const event = given === "cli" ? given : pick("The event", given, ["ready", "prompt", "idle", "dialog"] as const);
    try {
      const path = options.file ?? (event === "cli" || options.text === "-" ? "-" : undefined);
      const scope = await resolveScope(openContext(invocation), invocation.workstreamName);
      noteLabels(scope);
      const recorded = await recordHook(scope, event, path ? readInput(path, MAX_FILE_BYTES) : options.text);
      await afterCommit(scope);
      return { recorded };
    } catch (error) {
      // A CLI may refuse the prompt, or carry on the turn, when its hook fails.
      invocation.warn(messageOf(error));
      return { recorded: false };
    }
  },
  // A CLI may hand its hook's output to the model.
  print: () => "",
});
