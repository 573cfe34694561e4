import { usageError } from "../base/errors";
import { splitList } from "../base/list";
import { didYouMean } from "../base/text";

export type Kind = "flag" | "text" | "count" | "number" | "list" | "assignments";

export interface Option<Value> {
  /** The shape of its value, by which the SDK and MCP check what they are given. */
  kind: Kind;
  flags: string;
  description: string;
  /** Other spellings, which the help does not list. */
  aliases?: string[];
  choices?: readonly string[];
  isHidden?: boolean;
  isRequired?: boolean;
  /** It means something only on a command line, so the SDK and MCP do not take it. */
  isCommandOnly?: boolean;
  /** Its value is run as a shell line. */
  isShell?: boolean;
  /** For `--file`: the input that the command fills from that file, or from stdin when that input is `-`. */
  readsInto?: string;
  /** For `--file`: the input that must be given in one way or the other. */
  requires?: string;
  /** Called for each use of the option. A flag has none. */
  parse?(text: string, earlier: Value | undefined): Value;
}

function refuse(flags: string, text: string, wanted: string): never {
  throw usageError(`${/--[\w-]+/.exec(flags)?.[0] ?? flags} cannot be "${text.slice(0, 80)}": give ${wanted}`);
}

export const required = <Value>(option: Option<Value>): Option<Value> & { isRequired: true } => ({
  ...option,
  isRequired: true,
});

export const commandOnly = <Value>(option: Option<Value>): Option<Value> & { isCommandOnly: true } => ({
  ...option,
  isCommandOnly: true,
});

/** Makes the options of one kind, from how their text is parsed. */
const optionOf =
  <Value>(kind: Kind, parse: (text: string, flags: string, earlier: Value | undefined) => Value) =>
  (flags: string, description: string): Option<Value> => ({
    kind,
    flags,
    description,
    parse: (text, earlier) => parse(text, flags, earlier),
  });

export const flag = (flags: string, description: string): Option<boolean> => ({ kind: "flag", flags, description });

export const text = optionOf<string>("text", (value) => value);

export const shell: typeof text = (flags, description) => ({ ...text(flags, description), isShell: true });

export const count = optionOf<number>("count", (value, flags) =>
  /^\d{1,15}$/.test(value) ? Number(value) : refuse(flags, value, "a whole number"),
);

export const decimal = optionOf<number>("number", (value, flags) =>
  /^(\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : refuse(flags, value, "a number, such as 2 or 0.5"),
);

const UNIT_SECONDS: Record<string, number> = { "": 1, ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

function toSeconds(value: string): number | undefined {
  const [, amount, unit = ""] = /^(\d+\.?\d*|\.\d+)(ms|[smhd])?$/.exec(value.toLowerCase()) ?? [];
  return amount === undefined ? undefined : Number(amount) * (UNIT_SECONDS[unit] ?? 1);
}

/** In seconds. */
export const duration = optionOf<number>(
  "number",
  (value, flags) => toSeconds(value) ?? refuse(flags, value, "seconds, or a time such as 90s, 10m or 2h"),
);

/** In milliseconds since the epoch, from a date or from how long ago. */
export const moment = optionOf<number>("number", (value, flags) => {
  const ago = toSeconds(value);
  if (ago !== undefined) return Date.now() - ago * 1000;
  return (
    (/^\d{4}-\d\d/.test(value) && Date.parse(value)) ||
    refuse(flags, value, "a time such as 2026-01-31T09:00Z, or how long ago, such as 10m")
  );
});

/** In milliseconds since the epoch, from a date or from epoch seconds. */
export const deadline = optionOf<number>("number", (value, flags) => {
  if (/^\d{1,10}(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  return (
    (/^\d{4}-\d\d/.test(value) && Date.parse(value)) ||
    refuse(flags, value, "a time such as 2026-01-31T09:00Z, or seconds since the epoch")
  );
});

export function pick<Choice extends string>(flags: string, value: string, choices: readonly Choice[]): Choice {
  const plain = (word: string): string => word.toLowerCase().replaceAll("-", "_");
  return (
    choices.find((each) => plain(each) === plain(value)) ??
    refuse(flags, value, `one of ${choices.join(", ")}${didYouMean(value, choices)}`)
  );
}

export const choice = <const Choice extends string>(
  flags: string,
  description: string,
  choices: readonly Choice[],
): Option<Choice> => ({
  kind: "text",
  flags,
  description: `${description}: ${choices.join(", ")}`,
  choices,
  parse: (value) => pick(flags, value, choices),
});

export const list = optionOf<string[]>("list", (value, _, earlier = []) => [...earlier, ...splitList(value)]);

export const choices = <const Choice extends string>(
  flags: string,
  description: string,
  all: readonly Choice[],
): Option<Choice[]> => ({
  ...choice(flags, description, all),
  kind: "list",
  parse: (value, earlier = []) => [...earlier, ...splitList(value).map((item) => pick(flags, item, all))],
});

export const assignments = optionOf<Record<string, string>>("assignments", (value, flags, earlier) => {
  const [, name, content = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(value) ?? [];
  return name ? { ...earlier, [name]: content } : refuse(flags, value.split("=")[0] ?? "", "NAME=value");
});

type FileOption = Option<string> & { isCommandOnly: true };

export const fileFor = (input: string, what = "the text"): FileOption =>
  commandOnly({ ...text("--file <path>", `read ${what} from a file`), readsInto: input });

/** For a text that the operation cannot do without. */
export const textFile = <Name extends string>(input: Name): FileOption & { requires: Name } => ({
  ...fileFor(input),
  requires: input,
});

export const yes: Option<boolean> = flag("-y, --yes", "do it; without this, only show what would happen");
export const timeout: Option<number> = duration("--timeout <time>", "how long to wait (default: 600; 0 for ever)");
