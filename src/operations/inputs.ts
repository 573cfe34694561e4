import type { PlanFile } from "../plans/read";
import type { Kind, Option } from "./options";

// An operation's input is one object: the arguments of its usage line, by their names, and its options.
// Two kinds of argument are known by name. The command joins the words of a text, and reads the files of a plan.
const TEXTS = ["text", "goal", "query"] as const;
const PLANS = ["files", "plan"] as const;

export type OptionTable = Record<string, Option<unknown>>;

type Words<Line> = Line extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Line;
type Inside<Word> = Word extends `<${infer Name}>` ? Name : Word extends `[${infer Name}]` ? Name : never;
type WithoutDots<Name> = Name extends `${infer Stem}...` ? Stem : Name;
type NameOf<Word> = WithoutDots<Inside<Word>>;
type Several<Name> = Name extends (typeof PLANS)[number] ? PlanFile[] : string[];
type ValueOf<Word> =
  Inside<Word> extends `${infer Name}...` ? (Name extends (typeof TEXTS)[number] ? string : Several<Name>) : string;

type Values<Usage, Options> = {
  [Word in Extract<Words<Usage>, `${"<" | "["}${string}`> as NameOf<Word>]: ValueOf<Word>;
} & {
  [Key in keyof Options]: Options[Key] extends Option<infer Value> ? Value : never;
};
export type KeysWith<Options, Mark> = {
  [Key in keyof Options]: Options[Key] extends Mark ? Key : never;
}[keyof Options];
type Needed<Usage, Options> =
  | NameOf<Extract<Words<Usage>, `<${string}>`>>
  | KeysWith<Options, { isRequired: true }>
  | (Options extends { file: { requires: infer Name } } ? Name : never);

/** `"block <id>"` with an option `by` gives `{ id: string; by?: string[] }`. */
export type InputFor<Usage, Options> = Partial<Values<Usage, Options>> &
  Pick<Values<Usage, Options>, Needed<Usage, Options> & keyof Values<Usage, Options>>;

export interface Field extends Pick<Option<unknown>, "choices" | "isRequired" | "isShell"> {
  kind: Kind | "plans";
}

type Argument = Field & { name: string };

function toArgument(word: string): Argument {
  const name = word.replace(/\W/g, "");
  const isRequired = word.startsWith("<");
  if (PLANS.some((each) => each === name)) return { name, isRequired, kind: "plans" };
  const isList = word.includes("...") && !TEXTS.some((each) => each === name);
  return { name, isRequired, kind: isList ? "list" : "text" };
}

export const argumentsOf = (usage: string): Argument[] => usage.split(" ").slice(1).map(toArgument);

/** The input that the SDK and MCP may give an operation. */
export function fieldsOf({ usage, options = {} }: { usage: string; options?: OptionTable }): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const { name, kind, isRequired } of argumentsOf(usage))
    fields.set(name, { kind, isRequired: isRequired || options.file?.requires === name });
  for (const [name, option] of Object.entries(options)) if (!option.isCommandOnly) fields.set(name, option);
  return fields;
}
