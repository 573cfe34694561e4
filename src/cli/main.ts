import { explainError } from "../base/errors";
import { argumentsOf } from "../operations/inputs";
import type { Call } from "../operations/operate";
import { resultsOf } from "../operations/operation";
import { closeStores } from "../store/store";
import { interruptSignal, showActivity } from "./activity";
import { VERBS } from "./catalog";
import { readText } from "./input";
import { printable, printError, printLine, printWarning, terminal, toJson, write } from "./output";
import { type Parsed, parse } from "./parse";
import { route } from "./route";
import type { Invocation, Verb } from "./verb";

/** Reads the text and the plan files that the command line names, so that an operation never reads stdin. */
async function readFiles({ usage, options }: Verb, typed: Parsed["input"]): Promise<object> {
  const input = { ...typed };
  const { readsInto, requires } = options?.file ?? {};
  if (readsInto) input[readsInto] = readText(input[readsInto], input.file, requires !== undefined);
  for (const { name, kind } of argumentsOf(usage))
    if (kind === "plans") input[name] = (await import("./plan-files")).readPlanFiles(input[name] as string[]);
  return input;
}

async function runVerb(verb: Verb, { input: typed, workstreamName, json }: Parsed): Promise<number> {
  const warn = (message: string): void => printWarning(message, json);
  const call = { env: process.env, cwd: currentFolder(), warn, workstreamName };
  const input = await readFiles(verb, typed);
  const signal = verb.handlesInterrupt && interruptSignal();
  const invocation: Invocation = { ...call, signal, isAttended: terminal.isTerminal, json, verbs: VERBS };
  const proceed = async (prepared: Call): Promise<unknown> => verb.execute(prepared, input);
  const endActivity = showActivity(verb, json);
  let exitCode = 0;
  try {
    const result = await (verb.around ? verb.around(invocation, input, proceed) : proceed(invocation));
    if (result === undefined) return 0;
    for await (const each of resultsOf(result)) {
      if (!json) for (const warning of verb.warnings?.(each) ?? []) warn(warning);
      printLine(json ? toJson(each) : verb.print(printable(each), input));
      exitCode = verb.exitCode?.(each) ?? 0;
    }
  } finally {
    endActivity();
  }
  return exitCode;
}

/** An agent's folder may have been removed under it, and it must still be able to call mu. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    process.chdir("/");
    return process.env.PWD ?? "/";
  }
}

async function dispatch(argv: string[], onVerbDone: (words: string[]) => void): Promise<number> {
  const found = route(argv);
  if ("helpOn" in found) {
    const { helpOnEverything, helpOnNoun } = await import("./help");
    printLine(found.helpOn ? await helpOnNoun(found.helpOn) : helpOnEverything());
    return 0;
  }
  const verb = (await VERBS[found.verb]?.())?.default as Verb;
  const parsed = parse(found.verb, verb, found.rest);
  if (!parsed) {
    printLine((await import("./help")).helpOnVerb(found.verb, verb));
    return 0;
  }
  const exitCode = await runVerb(verb, parsed);
  onVerbDone(found.verb.split(" "));
  return exitCode;
}

export async function main(argv: string[], onVerbDone: (words: string[]) => void): Promise<void> {
  try {
    process.exitCode = await dispatch(argv, onVerbDone);
  } catch (error) {
    if (process.env.MU_DEBUG && error instanceof Error) write(2, `${error.stack}\n`);
    const known = explainError(error);
    printError(known, argv.slice(0, argv.includes("--") ? argv.indexOf("--") : undefined).includes("--json"));
    process.exitCode = known.exitCode;
  }
  // Exiting at once skips Node's teardown of its heap, which takes milliseconds, and more after a fork.
  process.once("beforeExit", () => {
    closeStores();
    process.exit();
  });
}
