import { Command, CommanderError, Option as CommanderOption } from "commander";
import { step, usageError } from "../base/errors";
import { argumentsOf } from "../operations/inputs";
import { flag, type Option, text } from "../operations/options";
import type { Verb } from "./verb";

export interface Parsed {
  /** The arguments by their names, and the options. No file has been read yet. */
  input: Record<string, unknown>;
  workstreamName?: string;
  json: boolean;
}

export const COMMON: Record<string, Option<unknown>> = {
  workstream: text("-w, --workstream <name>", "the workstream to work in"),
  json: flag("--json", "print JSON"),
};

// Commander would take text such as "- fixed the parser" for an option, so it gets a prefix while it is parsed.
// No real argument can hold a NUL.
const TEXT_MARK = "\0";
const protect = (word: string): string => (/^-[^=]*\s/.test(word) ? TEXT_MARK + word : word);
const restore = (word: string): string => word.replace(TEXT_MARK, "");

/** The arguments that name a task or an agent, and so may be written `workstream/name`. */
const QUALIFIABLE = /^(id|ids|agent|agents|task|name|names)$/;

/** The verb as a commander command, which puts the value of each option that it meets in `values`. */
export function toCommand(name: string, verb: Verb, values: Record<string, unknown> = {}): Command {
  const command = new Command(`mu ${name}`).description(verb.summary).helpOption("-h, --help", "show this help");
  for (const argument of verb.usage.split(" ").slice(1)) command.argument(argument);
  for (const [key, option] of Object.entries({ ...verb.options, ...COMMON })) {
    for (const flags of [option.flags, ...(option.aliases ?? [])]) {
      const declared = new CommanderOption(flags, option.description)
        .hideHelp(option.isHidden || flags !== option.flags)
        .makeOptionMandatory(option.isRequired === true);
      command.addOption(declared).on(`option:${declared.name()}`, (value: string) => {
        values[key] = option.parse ? option.parse(restore(value), values[key]) : true;
      });
    }
  }
  return command.exitOverride().configureOutput({ writeOut: () => {}, writeErr: () => {} });
}

/** Gives undefined when the command line asks for help. */
export function parse(name: string, verb: Verb, argv: string[]): Parsed | undefined {
  const values: Record<string, unknown> = {};
  const command = toCommand(name, verb, values).action(() => {});
  try {
    command.parse(argv.map(protect), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.code === "commander.helpDisplayed") return undefined;
    const problem = error.message
      .replace(/^error: /, "")
      .replace(/\n\((.*)\)/, ". $1")
      .replaceAll(TEXT_MARK, "");
    throw usageError(
      `mu ${name}: ${problem}`,
      step("for example", verb.example),
      step("see its options", `mu ${name} --help`),
    );
  }
  const args = argumentsOf(verb.usage).map(({ name }, index): [string, unknown] => {
    const typed: string | string[] | undefined = command.processedArgs[index];
    return [name, Array.isArray(typed) ? typed.map(restore) : typed && restore(typed)];
  });
  const { workstream, json, ...options } = values;
  const named = args.filter(([name]) => QUALIFIABLE.test(name)).map(([, value]) => value);
  const names = [...named, options.for, options.to, options.by, options.blockedBy, options.blocks].flat();
  const qualifier = names.map((each) => /^([a-z0-9][\w-]*)\//.exec(String(each))?.[1]).find(Boolean);
  const input = { ...Object.fromEntries(args), ...options };
  return { input, workstreamName: (workstream as string | undefined) ?? qualifier, json: json === true };
}
