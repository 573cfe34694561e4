import { spawn } from "node:child_process";
import { codeOf } from "./errors";
import type { Environment } from "./shell";
import { formatDuration } from "./text";

export interface ProcessOptions {
  cwd: string;
  env: Environment;
  /** A text, or the descriptor of a file. */
  input?: string | number;
  /** The descriptor of a file that takes its output, which need then not be text. */
  output?: number;
  timeoutMs: number;
  /** Out of reach of a signal to mu's process group. */
  detached?: boolean;
}

export interface Outcome {
  ok: boolean;
  /** Undefined when it did not start, or was ended. */
  exitCode: number | undefined;
  stdout: string;
  stderr: string;
}

export const NOT_INSTALLED = "it is not installed, or not on PATH";

/** Runs tmux, git or jj, and never rejects. mu makes so many of these short calls that execa's cost for each would show. */
export function runProcess(
  program: string,
  args: string[],
  { cwd, env, input, output, timeoutMs, detached }: ProcessOptions,
): Promise<Outcome> {
  return new Promise((resolve) => {
    const child = spawn(program, args, {
      cwd,
      env,
      detached,
      stdio: [typeof input === "string" ? "pipe" : (input ?? "ignore"), output ?? "pipe", "pipe"],
    });
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    const finish = (exitCode: number | undefined, failure?: string): void => {
      clearTimeout(timer);
      resolve({
        ok: exitCode === 0,
        exitCode,
        stdout: Buffer.concat(stdout).toString(),
        stderr: failure ?? Buffer.concat(stderr).toString().trim(),
      });
    };
    const timer = setTimeout(() => {
      // git removes its lock files on this signal, and not on a harder one.
      child.kill("SIGTERM");
      setTimeout(() => child.kill("SIGKILL"), 1000);
      for (const stream of child.stdio) stream?.destroy();
      finish(undefined, `no answer in ${formatDuration(timeoutMs)}`);
    }, timeoutMs);
    child.stdout?.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr?.on("data", (chunk: Buffer) => stderr.push(chunk));
    // A program that exits before it reads says why on stderr.
    child.stdin?.on("error", () => {}).end(input);
    child.on("error", (error) => finish(undefined, codeOf(error) === "ENOENT" ? NOT_INSTALLED : error.message));
    child.on("close", (code, signal) => finish(code ?? undefined, signal ? `it was ended by ${signal}` : undefined));
  });
}
