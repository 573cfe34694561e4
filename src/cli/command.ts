import { explainError } from "../base/errors";
import { argumentsOf } from "../operations/inputs";
import type { Call } from "../operations/operate";
import { resultsOf } from "../operations/operation";
import { checkIsForWorkers } from "../operations/workers";
import { interruptSignal, showActivity } from "./activity";
import { VERBS } from "./catalog";
import { readText } from "./input";
import { printable, printError, printLine, printWarning, terminal, toJson } from "./output";
import { type Parsed, parse } from "./parse";
import { route } from "./route";
import type { Input, Invocation, Verb } from "./verb";
import type { Write } from "./write";

/** Where a command line comes from: this process's own caller, or a client of the relay. */
export interface Channel extends Input {
  call: Omit<Call, "warn">;
  write: Write;
  /** Returns once the caller has had all that was written. */
  confirm?(): Promise<void>;
  onVerbDone?(words: string[]): void;
}

/** Reads the text and the plan files that the command line names, so that an operation never reads stdin. */
async function readFiles({ usage, options }: Verb, typed: Parsed["input"], { read }: Channel): Promise<object> {
  const input = { ...typed };
  const { readsInto, requires } = options?.file ?? {};
  if (readsInto) input[readsInto] = await readText(input[readsInto], input.file, requires !== undefined, read);
  for (const { name, kind } of argumentsOf(usage))
    if (kind === "plans") input[name] = (await import("./plan-files")).readPlanFiles(input[name] as string[]);
  return input;
}

async function runVerb(verb: Verb, { input: typed, workstreamName, json }: Parsed, channel: Channel): Promise<number> {
  const { call, write, read, streams } = channel;
  const warn = (message: string): void => printWarning(message, json, write);
  const input = await readFiles(verb, typed, channel);
  // The signals and the terminal of this process are nothing to do with a relayed call.
  const { isRelayed, signal = verb.handlesInterrupt && interruptSignal() } = call;
  const isAttended = !isRelayed && terminal.isTerminal;
  const invocation: Invocation = {
    ...call,
    warn,
    workstreamName,
    signal,
    isAttended,
    json,
    verbs: VERBS,
    read,
    streams,
  };
  const proceed = async (prepared: Call): Promise<unknown> => verb.execute(prepared, input);
  const endActivity = isRelayed ? undefined : showActivity(verb, json);
  let exitCode = 0;
  try {
    const result = await (verb.around && !isRelayed ? verb.around(invocation, input, proceed) : proceed(invocation));
    if (result === undefined) return 0;
    const results = resultsOf(result);
    for await (const each of results) {
      if (!json) for (const warning of verb.warnings?.(each) ?? []) warn(warning);
      printLine(json ? toJson(each) : verb.print(printable(each), input), write);
      exitCode = verb.exitCode?.(each) ?? 0;
      // A stream takes being asked for more as proof that its last result arrived.
      if (!Array.isArray(results)) await channel.confirm?.();
    }
  } finally {
    endActivity?.();
  }
  return exitCode;
}

async function dispatch(argv: string[], channel: Channel): Promise<number> {
  const found = route(argv);
  if ("helpOn" in found) {
    const { helpOnEverything, helpOnNoun } = await import("./help");
    printLine(found.helpOn ? await helpOnNoun(found.helpOn) : helpOnEverything(), channel.write);
    return 0;
  }
  const verb = (await VERBS[found.verb]?.())?.default as Verb;
  const parsed = parse(found.verb, verb, found.rest);
  if (!parsed) {
    printLine((await import("./help")).helpOnVerb(found.verb, verb), channel.write);
    return 0;
  }
  if (channel.call.isRelayed) checkIsForWorkers(`mu ${found.verb}`, verb, parsed.input);
  const exitCode = await runVerb(verb, parsed, channel);
  channel.onVerbDone?.(found.verb.split(" "));
  return exitCode;
}

/** Runs one command line, prints its result or its error, and gives its exit code. */
export async function runCommand(argv: string[], channel: Channel): Promise<number> {
  try {
    return await dispatch(argv, channel);
  } catch (error) {
    if (channel.call.env.MU_DEBUG && error instanceof Error) channel.write(2, `${error.stack}\n`);
    const known = explainError(error);
    const json = argv.slice(0, argv.includes("--") ? argv.indexOf("--") : undefined).includes("--json");
    printError(known, json, channel.write);
    return known.exitCode;
  }
}
