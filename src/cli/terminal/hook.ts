import { TROUBLE_KINDS, type TroubleKind, type TurnError } from "../../adapters/trouble";
import { noteLabels } from "../../agents/window-labels";
import { MusterError, messageOf, step } from "../../base/errors";
import { MAX_FILE_BYTES } from "../../base/limits";
import { openContext } from "../../context/context";
import { afterCommit } from "../../crew/after-commit";
import { recordHook } from "../../messages/hook";
import { choice, deadline, pick, text } from "../../operations/options";
import { resolveScope } from "../../workstreams/scope";
import { terminalVerb } from "../verb";

const MESSAGES: Record<TroubleKind, string> = {
  limit: "A usage limit was reached",
  auth: "The log-in was refused",
  context: "The context is full",
  api: "API error",
};

function checkError(event: string, { error, resetsAt }: { error?: TroubleKind; resetsAt?: number }): void {
  const example = [step("for example", "mu hook idle --error limit --resets-at 2026-01-31T09:00Z")];
  if (error && event !== "idle")
    throw new MusterError("UsageError", "--error says how a turn ended, so it goes with idle", example);
  if (resetsAt !== undefined && error !== "limit")
    throw new MusterError("UsageError", "--resets-at goes with --error limit", example);
}

export default terminalVerb({
  usage: "hook <event>",
  summary: "Report on the calling agent: ready, prompt, idle or dialog",
  example: 'mu hook prompt --text "Run the tests"',
  options: {
    text: text(
      "--text <text>",
      "the prompt that it took, its final answer or error, or what its dialog asks; - reads stdin",
    ),
    file: text("--file <path>", "read the text from a file"),
    error: choice("--error <kind>", "with idle, the trouble that ended the turn", TROUBLE_KINDS),
    resetsAt: deadline("--resets-at <time>", "when the limit resets, in ISO 8601 or epoch seconds"),
  },
  forWorkers: ["text", "file", "error", "resetsAt"],
  async run(invocation, { event: given, ...options }) {
    // `cli` is for an adapter's own hooks, which pass on their CLI's JSON.
    const event = given === "cli" ? given : pick("The event", given, ["ready", "prompt", "idle", "dialog"] as const);
    checkError(event, options);
    try {
      const path = options.file ?? (event === "cli" || options.text === "-" ? "-" : undefined);
      const scope = await resolveScope(openContext(invocation), invocation.workstreamName);
      noteLabels(scope);
      const words = path ? await invocation.read(path, MAX_FILE_BYTES) : options.text;
      const { error: kind, resetsAt } = options;
      const error: TurnError | undefined = kind && { kind, message: words?.trim() || MESSAGES[kind], resetsAt };
      const recorded = await recordHook(scope, event, words, error);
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
