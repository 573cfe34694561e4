import type { Readable, Writable } from "node:stream";
import type { InputFor, OptionTable } from "../operations/inputs";
import type { Call } from "../operations/operate";
import type { Description, InputOf, Operation, ResultOf } from "../operations/operation";
import type { Read } from "./input";

/** The only ways to the caller's files and streams, which for a relayed call are not those of this process. */
export interface Input {
  read: Read;
  streams(): { input: Readable; output: Writable };
}

/** One command line, and the process that it runs in. */
export interface Invocation extends Call, Input {
  isAttended: boolean;
  json: boolean;
  /** For completion, which lists the other verbs. */
  verbs: VerbTable;
}

/** How the command shows an operation's result. */
interface View<Input, Result> {
  print(result: Result, input: Input): string;
  exitCode?(result: Result): number;
  /** Warnings that the JSON has in the result, and that must otherwise go to stderr. */
  warnings?(result: Result): string[];
  /** Sets the terminal up before it lets the operation `proceed`, or shows something else in its place. */
  around?(invocation: Invocation, input: Input, proceed: (call: Call) => Promise<unknown>): Promise<unknown>;
}

/** A view that needs only `print` may be given as that function. */
type ViewOrPrint<Input, Result> = View<Input, Result> | ((result: Result, input: Input) => string);
type Loader<Loaded> = () => Promise<{ default: Loaded }>;

/** A view for each operation of a group in the catalog, so that none can be left without. */
export type Views<Group> = {
  [Name in keyof Group]: Group[Name] extends () => Promise<infer Each>
    ? ViewOrPrint<InputOf<Each>, ResultOf<Each>>
    : never;
};

/** A verb as the dispatcher sees it, with its own types erased. */
export interface Verb extends Description, View<object, unknown> {
  /** mu calls it itself, so the help does not list it. */
  isInternal?: boolean;
  /** Gives one result, a stream of them, or nothing to print. */
  execute(call: Call, input: object): unknown;
}

export type VerbTable = Record<string, Loader<Verb>>;

export function verbsOf<Name extends string>(
  group: Record<Name, () => Promise<Operation>>,
  loadViews: Loader<Record<NoInfer<Name>, ViewOrPrint<never, never>>>,
): VerbTable {
  async function load(name: Name): Promise<{ default: Verb }> {
    const operation = await group[name]();
    const given = (await loadViews()).default[name];
    const view = typeof given === "function" ? { print: given } : given;
    return { default: { ...operation, ...view, isInternal: operation.callers === "mu" } as Verb };
  }
  return Object.fromEntries(Object.keys(group).map((name) => [name, () => load(name as Name)]));
}

interface TerminalVerb<Usage extends string, Options, Result> extends Description<Options> {
  usage: Usage;
  run(invocation: Invocation, input: InputFor<Usage, Options>): Promise<Result>;
  print(result: Result): string;
}

/** A verb that is no operation, since it means nothing away from a command line. */
export const terminalVerb = <Usage extends string, Result, Options extends OptionTable = Record<never, never>>(
  definition: TerminalVerb<Usage, Options, Result>,
): Verb => ({ ...definition, execute: definition.run as Verb["execute"] });
