import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Environment, isSimpleCommand, quote, shellLine } from "../base/shell";
import { writeMuCommand } from "./mu-command";

export interface LaunchPlan {
  /** The agent's private folder. */
  folder: string;
  cwd: string;
  env: Environment;
  command: string;
  args: string[];
}

/** What describes the terminal comes from the new pane, and not from the caller's. */
const FROM_THE_PANE = ["TERM", "TMUX", "TMUX_PANE"];
/** These come from the pane too, unless the agent is given its own. */
const PANES_NAME = ["TERM_PROGRAM", "TERM_PROGRAM_VERSION"];
const NOT_HANDED_ON = new Set([
  ...FROM_THE_PANE,
  "COLUMNS",
  "LINES",
  "PWD",
  "OLDPWD",
  "SHLVL",
  "_",
  "SHELLOPTS",
  "BASHOPTS",
  "UID",
  "EUID",
  "PPID",
]);

export const launchFileIn = (folder: string): string => join(folder, "launch");

function commandLine(command: string, args: string[]): string {
  const line = args.length > 0 ? `${command.trimEnd()} "$@"` : command;
  // Arguments reach the program as "$@", so no part of one is ever read as shell.
  return isSimpleCommand(command) ? `eval ${quote(`exec ${line}`)}` : `exec /bin/sh -c ${quote(line)} sh "$@"`;
}

/**
 * Writes the file that a pane starts on, and gives the pane's command. The environment may hold secrets, so it goes
 * in a private file that deletes itself, and never in an argument.
 */
export function writeLaunchFile({ folder, cwd, env, command, args }: LaunchPlan): string[] {
  const bin = join(folder, "bin");
  writeMuCommand(folder);
  const variables = Object.entries({ ...env, PATH: [bin, env.PATH ?? "/usr/bin:/bin"].join(delimiter) }).filter(
    ([name, value]) => value !== undefined && /^[A-Za-z_]\w*$/.test(name) && !NOT_HANDED_ON.has(name),
  );
  const script = [
    // Start again with none of the tmux server's own variables.
    `[ "$1" ] || exec /usr/bin/env -i ${[...FROM_THE_PANE, ...PANES_NAME].map((name) => `${name}="$${name}"`).join(" ")} /bin/sh "$0" clean`,
    'rm -f -- "$0"',
    ...variables.map(([name, value]) => `export ${name}=${quote(value ?? "")}`),
    `cd -- ${quote(cwd)} || exit`,
    `set -- ${shellLine(args)}`,
    commandLine(command, args),
  ];
  writeFileSync(launchFileIn(folder), `${script.join("\n")}\n`, { mode: 0o600 });
  return ["/bin/sh", launchFileIn(folder)];
}
