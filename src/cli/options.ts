import { MusterError } from "../base/errors";
import { splitList } from "../base/list";
import { didYouMean } from "../base/text";

export interface Option<Value> {
  flags: string;
  description: string;
  /** Other spellings, which the help does not list. */
  aliases?: string[];
  choices?: readonly string[];
  isHidden?: boolean;
  isRequired?: boolean;
  /** Called for each use of the option. A flag has none. */
  parse?(text: string, earlier: Value | undefined): Value;
}

function refuse(flags: string, text: string, wanted: string): never {
  throw new MusterError(
    "UsageError",
    `${/--[\w-]+/.exec(flags)?.[0] ?? flags} cannot be "${text.slice(0, 80)}": give ${wanted}`,
  );
}

export const required = <Value>(option: Option<Value>): Option<Value> & { isRequired: true } => ({
  ...option,
  isRequired: true,
});

export const flag = (flags: string, description: string): Option<boolean> => ({ flags, description });

export const text = (flags: string, description: string): Option<string> => ({
  flags,
  description,
  parse: (value) => value,
});

export const count = (flags: string, description: string): Option<number> => ({
  flags,
  description,
  parse: (value) => (/^\d{1,15}$/.test(value) ? Number(value) : refuse(flags, value, "a whole number")),
});

export const decimal = (flags: string, description: string): Option<number> => ({
  flags,
  description,
  parse: (value) =>
    /^(\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : refuse(flags, value, "a number, such as 2 or 0.5"),
});

const UNIT_SECONDS: Record<string, number> = { "": 1, ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

function toSeconds(value: string): number | undefined {
  const [, amount, unit = ""] = /^(\d+\.?\d*|\.\d+)(ms|[smhd])?$/.exec(value.toLowerCase()) ?? [];
  return amount === undefined ? undefined : Number(amount) * (UNIT_SECONDS[unit] ?? 1);
}

/** In seconds. */
export const duration = (flags: string, description: string): Option<number> => ({
  flags,
  description,
  parse: (value) => toSeconds(value) ?? refuse(flags, value, "seconds, or a time such as 90s, 10m or 2h"),
});

/** In milliseconds since the epoch, from a date or from how long ago. */
export const moment = (flags: string, description: string): Option<number> => ({
  flags,
  description,
  parse(value) {
    const ago = toSeconds(value);
    if (ago !== undefined) return Date.now() - ago * 1000;
    return (
      (/^\d{4}-\d\d/.test(value) && Date.parse(value)) ||
      refuse(flags, value, "a time such as 2026-01-31T09:00Z, or how long ago, such as 10m")
    );
  },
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
  flags,
  description: `${description}: ${choices.join(", ")}`,
  choices,
  parse: (value) => pick(flags, value, choices),
});

export const list = (flags: string, description: string): Option<string[]> => ({
  flags,
  description,
  parse: (value, earlier = []) => [...earlier, ...splitList(value)],
});

export const choices = <const Choice extends string>(
  flags: string,
  description: string,
  all: readonly Choice[],
): Option<Choice[]> => ({
  ...choice(flags, description, all),
  parse: (value, earlier = []) => [...earlier, ...splitList(value).map((item) => pick(flags, item, all))],
});

export const assignments = (flags: string, description: string): Option<Record<string, string>> => ({
  flags,
  description,
  parse(value, earlier) {
    const [, name, content = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(value) ?? [];
    return name ? { ...earlier, [name]: content } : refuse(flags, value.split("=")[0] ?? "", "NAME=value");
  },
});

export const yes: Option<boolean> = flag("-y, --yes", "do it; without this, only show what would happen");
export const file: Option<string> = text("--file <path>", "read the text from a file");
export const timeout: Option<number> = duration("--timeout <time>", "how long to wait (default: 600; 0 for ever)");
