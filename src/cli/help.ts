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

function group(heading: string, entries: Record<string, string>): string[] {
  const cells = Object.entries(entries).map(
    ([name, summary]) => `${colors.cyan(name.padEnd(11))}${summary.padEnd(25)}`,
  );
  return Array.from({ length: Math.ceil(cells.length / 2) }, (_, row) =>
    (colors.bold((row === 0 ? heading : "").padEnd(9)) + cells.slice(row * 2, row * 2 + 2).join("")).trimEnd(),
  );
}

export const helpOnEverything = (): string =>
  [
    "Muster runs a crew of coding agents in tmux. Usage: mu <verb> [options]\n",
    ...Object.entries(OVERVIEW).flatMap(([heading, entries]) => group(heading, entries)),
    "\nmu alone is the dashboard. Every verb takes --json, -w <workstream> and --help.",
  ].join("\n");
