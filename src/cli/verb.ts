import { type Context, openContext, type Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { reconcile } from "../crew/reconcile";
import { resolveScope } from "../workstreams/scope";
import type { Option } from "./options";

type Argument<Word> = Word extends `${"<" | "["}${string}...${">" | "]"}`
  ? string[]
  : Word extends `<${string}>`
    ? string
    : string | undefined;
type ArgumentList<Words> = Words extends `${infer First} ${infer Rest}`
  ? [Argument<First>, ...ArgumentList<Rest>]
  : [Argument<Words>];
/** `"note <id> [text...]"` gives `[string, string[]]`. */
type Arguments<Usage> = Usage extends `${string} ${infer Words}` ? ArgumentList<Words> : [];

type OptionTable = Record<string, Option<unknown>>;
type Values<Options> = {
  [Key in keyof Options]: Options[Key] extends Option<infer Value>
    ? Value | (Options[Key] extends { isRequired: true } ? never : undefined)
    : never;
};
type Printed<Result> = Result extends AsyncIterable<infer Item> ? Item : Result;

/** One command line, and the process that it runs in. */
export interface Invocation extends Pick<Context, "env" | "cwd" | "warn" | "signal"> {
  /** From `-w`, or from a qualified name. */
  workstreamName?: string;
  json: boolean;
  /** For a verb that speaks of the others. */
  verbs: VerbTable;
}

export type VerbTable = Record<string, () => Promise<{ default: Verb }>>;

interface Definition<Host, Usage extends string, Options, Result> {
  usage: Usage;
  summary: string;
  example: string;
  options?: Options;
  /** Its operation reconciles by itself, in the same tmux call as its other needs. */
  reconciles?: true;
  /** It winds down by itself on Ctrl-C, through `signal`. Any other verb is simply ended, which is always safe. */
  handlesInterrupt?: true;
  /** For one that may take long: what it is doing, which a terminal shows meanwhile. */
  activity?: string;
  /** What a Ctrl-C leaves behind, where that is not plain. */
  ifInterrupted?: string;
  /** mu calls it itself, so the help does not list it. */
  isInternal?: true;
  /** Gives one result, or a stream of them. */
  run(host: Host, args: Arguments<Usage>, options: Values<Options>, invocation: Invocation): Result | Promise<Result>;
  print(result: Printed<Result>, options: Values<Options>): string;
  exitCode?(result: Printed<Result>): number;
}

/** A verb as the dispatcher sees it, with its own types erased. */
export interface Verb
  extends Pick<
    Definition<never, string, OptionTable, never>,
    "usage" | "summary" | "example" | "options" | "handlesInterrupt" | "isInternal" | "activity" | "ifInterrupted"
  > {
  execute(invocation: Invocation, args: unknown[], options: object): Promise<unknown>;
  print(result: unknown, options: object): string;
  exitCode?(result: unknown): number;
}

function verbsOn<Host>(
  enter: (invocation: Invocation, reconciles: boolean) => Promise<Host>,
  leave?: (host: Host) => Promise<void>,
) {
  return <Usage extends string, Result, Options extends OptionTable = Record<never, never>>(
    definition: Definition<Host, Usage, Options, Result>,
  ): Verb => ({
    ...definition,
    async execute(invocation, args, options) {
      const host = await enter(invocation, definition.reconciles ?? false);
      const result = await definition.run(host, args as Arguments<Usage>, options as Values<Options>, invocation);
      await leave?.(host);
      return result;
    },
  });
}

async function enterStore({ env, cwd, warn, signal }: Invocation, reconciles: boolean): Promise<Context> {
  const context = openContext({ env, cwd, warn, signal });
  if (!reconciles) await reconcile(context);
  return context;
}

/** A verb that works in one workstream. */
export const verb = verbsOn<Scope>(async (invocation, reconciles) => {
  const scope = await resolveScope(await enterStore(invocation, true), invocation.workstreamName);
  if (!reconciles) await reconcile(scope);
  return scope;
}, afterCommit);

/** A verb that needs the store, and no workstream or one that it finds itself. */
export const storeVerb = verbsOn<Context>(enterStore, afterCommit);

/** A verb that must work without the store. */
export const bareVerb = verbsOn<Invocation>(async (invocation) => invocation);
