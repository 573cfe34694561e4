import { existsSync } from "node:fs";
import { MusterError, type NextStep, usageError } from "../base/errors";
import { LEAD } from "../base/limits";
import { type Context, locateState, openContext, type Scope } from "../context/context";
import type { InputFor, OptionTable } from "./inputs";
import { type Call, inWorkstream, type Work, workOn } from "./operate";

/**
 * The most that an operation may do. One that `runs` takes a prompt or a script, and so can do whatever the user can.
 * Any other can too when it is given a `shell` option.
 */
export type Effect = "reads" | "adds" | "destroys" | "runs";

/** What the help says of an operation, and how the command waits for it. */
export interface Description<Options = OptionTable> {
  /** The verb's last word and its arguments, whose names are those of the input. */
  usage: string;
  summary: string;
  example: string;
  options?: Options;
  /**
   * Marks one that an agent may call through the relay, and lists the options that it may give. It must not be a way to
   * run anything outside the sandbox, to open a path that the caller names, or to see another workstream.
   */
  forWorkers?: readonly string[];
  /** It winds down by itself on Ctrl-C, through `signal`. Any other is simply ended, which is always safe. */
  handlesInterrupt?: true;
  /** For one that may take long: what it is doing, which a terminal shows meanwhile. */
  activity?: string;
  /** What a Ctrl-C leaves behind, where that is not plain. */
  ifInterrupted?: string;
}

interface Rules {
  /** Default: anyone. A job that `mu` starts by itself is left out of the help and the SDK. */
  callers?: "mu" | { only: "workers"; refusal: string; instead: NextStep };
  /** It reconciles by itself, in the same tmux call as its other needs. */
  reconciles?: true;
}

export interface Operation<Input = never, Result = unknown, Options = OptionTable> extends Description<Options>, Rules {
  effect: Effect;
  /** Gives one result, or a stream of them. */
  execute(call: Call, input: Input): Promise<Result | AsyncIterable<Result>>;
}

interface Definition<Host, Usage extends string, Options, Returned> extends Description<Options>, Rules {
  usage: Usage;
  run(host: Host, input: InputFor<Usage, Options>, call: Call): Returned;
}

type Yielded<Returned> = Returned extends AsyncIterable<infer Item> ? Item : Returned;
export type InputOf<Defined> = Defined extends Operation<infer Input, unknown, unknown> ? Input : never;
export type ResultOf<Defined> = Defined extends Operation<never, infer Result, unknown> ? Result : never;

/** An operation's results, whether it gave one or a stream. */
export const resultsOf = <Result>(given: Result | AsyncIterable<Result>): AsyncIterable<Result> | Result[] =>
  typeof given === "object" && given !== null && Symbol.asyncIterator in given ? given : [given];

function operationsOn<Host>(enter: (call: Call, work: Work<Host, unknown>, rules: Rules) => unknown) {
  return <Usage extends string, Returned, Options extends OptionTable = Record<never, never>>(
    effect: Effect,
    definition: Definition<Host, Usage, Options, Returned>,
  ): Operation<InputFor<Usage, Options>, Yielded<Awaited<Returned>>, Options> => ({
    ...definition,
    effect,
    execute: async (call, input) =>
      enter(call, (host) => definition.run(host, input, call), definition) as Yielded<Awaited<Returned>>,
  });
}

function admit(scope: Scope, callers: Rules["callers"]): Scope {
  if (typeof callers === "object" && scope.caller === LEAD) throw usageError(callers.refusal, callers.instead);
  return scope;
}

/** An operation that works in one workstream. */
export const operation = operationsOn<Scope>((call, work, { callers, reconciles }) => {
  // A job may start after its state folder has been removed, as a planner's is, and must not make that again.
  if (callers === "mu" && !existsSync(locateState(call).databasePath))
    throw new MusterError("WorkstreamNotFoundError", "The state that this job was started for is gone");
  return inWorkstream(call, (scope) => work(admit(scope, callers)), reconciles);
});

/** An operation that needs the store, and no workstream or one that it finds itself. */
export const storeOperation = operationsOn<Context>((call, work, rules) =>
  workOn(openContext(call), work, rules.reconciles),
);

/** An operation that must work without the store. */
export const bareOperation = operationsOn<Call>((call, work) => work(call));
