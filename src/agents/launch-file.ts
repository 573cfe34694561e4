import { rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { type Environment, isSimpleCommand, quote, shellLine } from "../base/shell";
import { muCommandIn, writeMuCommand } from "./mu-command";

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
const wrapperFileIn = (folder: string): string => join(folder, "launch-wrapper");

function commandLine(command: string, args: string[]): string {
  const line = args.length > 0 ? `${command.trimEnd()} "$@"` : command;
  // Arguments reach the program as "$@", so no part of one is ever read as shell.
  return isSimpleCommand(command) ? `eval ${quote(`exec ${line}`)}` : `exec /bin/sh -c ${quote(line)} sh "$@"`;
}

/** The environment may hold secrets, so it goes in a private file that deletes itself, and never in an argument. */
function writeScript(path: string, env: Environment, lines: string[]): string[] {
  const variables = Object.entries(env).filter(
    ([name, value]) => value !== undefined && /^[A-Za-z_]\w*$/.test(name) && !NOT_HANDED_ON.has(name),
  );
  const script = [
    // Start again with none of the tmux server's own variables.
    `[ "$1" ] || exec /usr/bin/env -i ${[...FROM_THE_PANE, ...PANES_NAME].map((name) => `${name}="$${name}"`).join(" ")} /bin/sh "$0" clean`,
    'rm -f -- "$0"',
    ...variables.map(([name, value]) => `export ${name}=${quote(value ?? "")}`),
    ...lines,
  ];
  writeFileSync(path, `${script.join("\n")}\n`, { mode: 0o600 });
  return ["/bin/sh", path];
}

/** Writes the file that a pane starts on, and gives the pane's command. With `relay`, its `mu` is the one there. */
export function writeLaunchFile({ folder, cwd, env, command, args }: LaunchPlan, relay?: string): string[] {
  if (!relay) writeMuCommand(folder);
  const PATH = [dirname(muCommandIn(relay ?? folder)), env.PATH ?? "/usr/bin:/bin"].join(delimiter);
  return writeScript(launchFileIn(folder), { ...env, PATH }, [
    `cd -- ${quote(cwd)} || exit`,
    `set -- ${shellLine(args)}`,
    commandLine(command, args),
  ]);
}

/** The same for a program that starts behind `prefix`. No part of its command is read by a shell outside that. */
export function writeConfinedLaunchFile({ folder, cwd, env, command, args }: LaunchPlan, prefix: string[]): string[] {
  // Outside, nothing starts in the agent's folder, where a relative LD_LIBRARY_PATH would find what the agent has left.
  const inside = `cd -- ${quote(cwd)} || exit; ${commandLine(command, args)}`;
  const withSignals = "/usr/bin/env --default-signal";
  return writeScript(launchFileIn(folder), env, [
    "unset TMUX TMUX_PANE",
    `set -- ${shellLine(["/bin/sh", "-c", inside, "sh", ...args])}`,
    // bubblewrap would die of a Ctrl-C that was meant for the program, and take the program with it.
    `if ${withSignals} /bin/sh -c : 2>/dev/null; then trap '' HUP INT QUIT TERM; set -- ${withSignals} "$@"; fi`,
    `exec ${shellLine(prefix)} "$@"`,
  ]);
}

/** For the relay's wrapper, which runs outside the sandbox, and so in no folder that the agent can write. */
export function writeWrapperLaunchFile(folder: string, env: Environment, wrapper: string[]): string[] {
  // Couriers fall back on this command.
  writeMuCommand(folder);
  return writeScript(wrapperFileIn(folder), env, ["cd /", `exec ${shellLine(wrapper)} >/dev/null`]);
}

/** They delete themselves, unless the pane dies before it has run them. */
export function removeLaunchFiles(folder: string): void {
  for (const path of [launchFileIn(folder), wrapperFileIn(folder)]) rmSync(path, { force: true });
}
