import { spawn } from "node:child_process";
import { codeOf, MusterError, step } from "../base/errors";
import type { Environment } from "../base/shell";

const TIMEOUT_MS = 10_000;

/** Which server to talk to: the one at a socket's path, else the one that the environment names. */
export interface Server {
  socket?: string | null;
  env: Environment;
}

/** A command and its arguments, each of them literal. */
export type Command = string[];

export interface Reply {
  ok: boolean;
  stdout: string;
  stderr: string;
}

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

/** Runs the commands in one tmux process. This is on every verb's path, where execa would cost too much to load. */
export function tryTmux(server: Server, commands: Command[], input?: string): Promise<Reply> {
  const words = commands.flatMap((command, index) => [...(index ? [";"] : []), ...command.map(literal)]);
  return new Promise((resolve) => {
    // Without -u, tabs and non-ASCII are mangled when the locale is not UTF-8.
    const child = spawn("tmux", ["-u", ...serverArguments(server), ...words], {
      env: server.env,
      cwd: "/",
      stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    });
    const output: Record<"stdout" | "stderr", Buffer[]> = { stdout: [], stderr: [] };
    const finish = (ok: boolean, failure?: string): void => {
      clearTimeout(timer);
      resolve({
        ok,
        stdout: Buffer.concat(output.stdout).toString(),
        stderr: failure ?? Buffer.concat(output.stderr).toString().trim(),
      });
    };
    const timer = setTimeout(() => {
      child.kill("SIGKILL");
      for (const stream of child.stdio) stream?.destroy();
      finish(false, `no answer in ${TIMEOUT_MS / 1000} s`);
    }, TIMEOUT_MS);
    child.stdout?.on("data", (chunk: Buffer) => output.stdout.push(chunk));
    child.stderr?.on("data", (chunk: Buffer) => output.stderr.push(chunk));
    // A tmux that exits before it reads says why on stderr.
    child.stdin?.on("error", () => {}).end(input);
    child.on("error", (error) => finish(false, codeOf(error) === "ENOENT" ? NOT_INSTALLED : error.message));
    child.on("close", (code) => finish(code === 0));
  });
}

const NOT_INSTALLED = "it is not installed, or not on PATH";

export function tmuxError(reason: string): MusterError {
  const install = process.platform === "darwin" ? "brew install tmux" : "sudo apt-get install tmux";
  const next = reason === NOT_INSTALLED ? step("install it", install) : step("check it (3.2 or later)", "tmux -V");
  return new MusterError("TmuxError", `tmux failed: ${reason || "it gave no reason"}`, [next]);
}

export async function tmux(server: Server, commands: Command[], input?: string): Promise<string> {
  const reply = await tryTmux(server, commands, input);
  if (!reply.ok) throw tmuxError(reply.stderr);
  return reply.stdout;
}

/** Whether tmux said that nothing listens at the socket, as opposed to failing to find out. */
export const saysNoServer = ({ stderr }: Reply): boolean =>
  /^no server running|^error connecting to .*\((No such file or directory|Connection refused)\)/.test(stderr);
