import { MusterError, step } from "../base/errors";
import { installIt } from "../base/install";
import { NOT_INSTALLED, type Outcome, runProcess } from "../base/run-process";
import type { Environment } from "../base/shell";

const TIMEOUT_MS = 10_000;

/** Which server to talk to: the one at a socket's path, else the one that the environment names. */
export interface Server {
  socket?: string | null;
  env: Environment;
}

/** A command and its arguments, each of them literal. */
export type Command = string[];

/** For the arguments in which tmux expands `#{...}`, such as a folder, a window's name or a shell job. */
export const noFormats = (text: string): string => text.replace(/#+(\[)?/g, (run, style) => (style ? run : run + run));

/** Commands as the one argument that `if-shell` takes. */
export const nested = (...commands: Command[]): string =>
  commands.map((words) => words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")).join(" ; ");

export function serverArguments({ socket, env }: Server): string[] {
  if (socket) return ["-S", socket];
  return env.MU_TMUX_SOCKET ? ["-L", env.MU_TMUX_SOCKET] : [];
}

// A final semicolon would end the command and be swallowed.
const literal = (word: string): string => word.replace(/;$/, "\\;");

/** Runs the commands in one tmux process.  */
export function tryTmux(server: Server, commands: Command[], input?: string): Promise<Outcome> {
  const words = commands.flatMap((command, index) => [...(index ? [";"] : []), ...command.map(literal)]);
  // Without -u, tabs and non-ASCII are mangled when the locale is not UTF-8.
  return runProcess("tmux", ["-u", ...serverArguments(server), ...words], {
    cwd: "/",
    env: server.env,
    input,
    timeoutMs: TIMEOUT_MS,
  });
}

export function tmuxError(reason: string): MusterError {
  const next = reason === NOT_INSTALLED ? installIt("tmux") : step("check it (3.2 or later)", "tmux -V");
  return new MusterError("TmuxError", `tmux failed: ${reason || "it gave no reason"}`, [next]);
}

export async function tmux(server: Server, commands: Command[], input?: string): Promise<string> {
  const reply = await tryTmux(server, commands, input);
  if (!reply.ok) throw tmuxError(reply.stderr);
  return reply.stdout;
}

/** Whether tmux said that nothing listens at the socket, as opposed to failing to find out. */
export const saysNoServer = ({ stderr }: Outcome): boolean =>
  /^no server running|^error connecting to .*\((No such file or directory|Connection refused)\)/.test(stderr);
