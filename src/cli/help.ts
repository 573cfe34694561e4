import { OVERVIEW, VERBS, verbsUnder } from "./catalog";
import { colors, terminal } from "./output";
import { toCommand } from "./parse";
import type { Verb } from "./verb";

const rows = (entries: [string, string][], width: number): string[] =>
  entries.map(([name, summary]) => `  ${name.padEnd(width)}${summary}`);

export function helpOnVerb(name: string, verb: Verb): string {
  const command = toCommand(name, verb).configureHelp({ helpWidth: terminal.isTerminal ? terminal.width : 200 });
  return `${command.helpInformation()}\nExample:\n  ${verb.example}`;
}

export async function helpOnNoun(noun: string): Promise<string> {
  const names = Object.keys(VERBS).filter((name) => name === noun || verbsUnder(noun).includes(name));
  const verbs = await Promise.all(names.map(async (name) => (await VERBS[name]?.())?.default as Verb));
  const entries = verbs.flatMap(({ usage, summary, isInternal }, index): [string, string][] =>
    isInternal ? [] : [[names[index] === noun ? "(none)" : (usage.split(" ")[0] ?? ""), summary]],
  );
  return [
    `Usage: mu ${noun} <verb> [options]\n`,
    ...rows(entries, Math.max(...entries.map(([name]) => name.length)) + 2),
    `\nExample:\n  ${verbs[0]?.example}\n\nFor one verb: mu ${noun} <verb> --help`,
  ].join("\n");
}

export const helpOnEverything = (): string =>
  [
    "Muster runs a crew of coding agents in tmux.\n\nUsage: mu <verb> [options]",
    ...Object.entries(OVERVIEW).flatMap(([heading, entries]) => [
      `\n${colors.bold(heading)}`,
      ...rows(Object.entries(entries), 12),
    ]),
    "\nEvery verb takes --json, -w <workstream> and --help. New here? Try: mu demo",
  ].join("\n");
