import { explainError } from "../base/errors";
import { closeStores } from "../store/store";
import { interruptSignal, showActivity } from "./activity";
import { VERBS } from "./catalog";
import { printable, printError, printLine, printWarning, toJson, write } from "./output";
import { type Parsed, parse } from "./parse";
import { route } from "./route";
import type { Verb } from "./verb";

const isStream = (result: unknown): result is AsyncIterable<unknown> =>
  typeof result === "object" && result !== null && Symbol.asyncIterator in result;

async function runVerb(verb: Verb, { args, options, workstreamName, json }: Parsed): Promise<number> {
  const signal = verb.handlesInterrupt && interruptSignal();
  const warn = (message: string): void => printWarning(message, json);
  const invocation = { env: process.env, cwd: currentFolder(), warn, signal, workstreamName, json, verbs: VERBS };
  const endActivity = showActivity(verb, json);
  let exitCode = 0;
  try {
    const result = await verb.execute(invocation, args, options);
    for await (const each of isStream(result) ? result : [result]) {
      printLine(json ? toJson(each) : verb.print(printable(each), options));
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
  // Node would go on to take its heap apart, which takes milliseconds, and more after a fork.
  process.once("beforeExit", () => {
    closeStores();
    process.exit();
  });
}
