import { MusterError, step } from "../base/errors";
import { type Environment, shellLine } from "../base/shell";
import { lastLines } from "../base/text";

/** Where a VCS command runs. */
export interface Place {
  cwd: string;
  env: Environment;
}

export interface RunOptions {
  input?: string;
  env?: Environment;
}

export interface Outcome {
  ok: boolean;
  exitCode: number | undefined;
  stdout: string;
  stderr: string;
}

const TIMEOUT_MS = 10 * 60_000;

// A caller inside a git hook has these set, and they would point git at another repository or index.
const INHERITED = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_COMMON_DIR",
  "GIT_PREFIX",
  "GIT_OBJECT_DIRECTORY",
];
export const NO_INHERITED_GIT: Environment = Object.fromEntries(INHERITED.map((name) => [name, undefined]));

export async function tryProgram(
  program: "git" | "jj",
  place: Place,
  args: string[],
  options: RunOptions = {},
): Promise<Outcome> {
  const { execa } = await import("execa");
  const result = await execa(program, args, {
    cwd: place.cwd,
    env: {
      ...place.env,
      ...NO_INHERITED_GIT,
      GIT_TERMINAL_PROMPT: "0",
      GIT_OPTIONAL_LOCKS: "0",
      LANGUAGE: "en",
      ...options.env,
    },
    extendEnv: false,
    ...(options.input === undefined ? { stdin: "ignore" } : { input: options.input }),
    timeout: TIMEOUT_MS,
    reject: false,
  });
  if (result.code === "ENOENT" && !result.shortMessage?.includes('"cwd" option')) {
    throw new MusterError("VcsError", `${program} is not installed, or not on PATH`, [
      step("check it", `${program} --version`),
    ]);
  }
  const stderr = result.exitCode === undefined ? (result.shortMessage ?? "") : result.stderr;
  return { ok: !result.failed, exitCode: result.exitCode, stdout: result.stdout ?? "", stderr };
}

export async function runProgram(
  program: "git" | "jj",
  place: Place,
  args: string[],
  options?: RunOptions,
): Promise<string> {
  const outcome = await tryProgram(program, place, args, options);
  if (outcome.ok) return outcome.stdout;
  throw new MusterError(
    "VcsError",
    `${shellLine([program, ...args])} failed: ${lastLines(outcome.stderr || outcome.stdout, 10)}`,
    [step("look there", `cd ${shellLine([place.cwd])} && ${program} status`)],
  );
}

export const git = (place: Place, args: string[], options?: RunOptions): Promise<string> =>
  runProgram("git", place, args, options);
export const tryGit = (place: Place, args: string[], options?: RunOptions): Promise<Outcome> =>
  tryProgram("git", place, args, options);
