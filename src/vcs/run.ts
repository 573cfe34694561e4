import { existsSync } from "node:fs";
import { join } from "node:path";
import { MusterError, step } from "../base/errors";
import { installIt } from "../base/install";
import { NOT_INSTALLED, type Outcome, type ProcessOptions, runProcess } from "../base/run-process";
import { type Environment, shellLine } from "../base/shell";
import { excerpt, lastLines } from "../base/text";
import { mayNotHaveStarted, type Sandbox } from "../sandbox/sandbox";
import { CommandFailure, repairsFor } from "./failure";

/** Where a VCS command runs. */
export interface RepoLocation {
  cwd: string;
  env: Environment;
  /** The variables by which mu itself points git at a repository, a work tree or an index. */
  overrides?: Environment;
  /** For a folder whose config, hooks and filters an agent may have written: every command there is confined. */
  sandbox?: Sandbox;
}

export interface RunOptions extends Pick<ProcessOptions, "input" | "output"> {
  env?: Environment;
  /** For a step that must not be cut short: it is out of reach of a signal to mu's process group. */
  outlivesUs?: boolean;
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
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_QUARANTINE_PATH",
  "GIT_IMPLICIT_WORK_TREE",
  // A commit's hooks get its date, which every later commit would then bear.
  "GIT_AUTHOR_DATE",
];
export const NO_INHERITED_GIT: Environment = Object.fromEntries(INHERITED.map((name) => [name, undefined]));

export function vcsError(
  program: string,
  { cwd, sandbox }: RepoLocation,
  args: string[],
  outcome: Outcome,
): MusterError {
  const output = lastLines(outcome.stderr || outcome.stdout, 10);
  const repairs = repairsFor(output, cwd);
  // A store behind jj, or a folder that git reads through an index of mu's own, has no status to show.
  const hasStatus = existsSync(join(cwd, `.${program}`));
  const look = hasStatus ? [step("look there", `cd ${shellLine([cwd])} && ${program} status`)] : [];
  const message = `In ${cwd}, ${excerpt(shellLine([program, ...args]), 200)} failed: ${output}`;
  const steps = repairs.length > 0 ? repairs : look;
  // A person's own git there would run whatever the agent's config names.
  return new CommandFailure(message, sandbox ? steps.filter(({ command }) => /^(rm|df) /.test(command)) : steps);
}

export const hasNoRepository = ({ cwd }: RepoLocation, { stderr }: Outcome): boolean =>
  !existsSync(cwd) || /not a git repository/i.test(stderr);

async function runConfined(sandbox: Sandbox, command: string[], options: ProcessOptions): Promise<Outcome> {
  const { prefix, env } = await sandbox.confine(options);
  const [program = "", ...args] = [...prefix, ...command];
  const outcome = await runProcess(program, args, { ...options, env });
  if (outcome.ok || !mayNotHaveStarted(outcome.stderr)) return outcome;
  await sandbox.check();
  // The sandbox's exit code must not pass for the answer to a question.
  return { ...outcome, exitCode: undefined };
}

export type VcsCall<Result> = (location: RepoLocation, args: string[], options?: RunOptions) => Promise<Result>;

/** The three ways to call a program, which differ in the failures that they throw. */
export function callsOf(program: string): { attempt: VcsCall<Outcome>; run: VcsCall<string>; ask: VcsCall<Outcome> } {
  const attempt: VcsCall<Outcome> = async ({ cwd, sandbox, ...location }, args, { outlivesUs, ...options } = {}) => {
    if (!existsSync(cwd)) return { ok: false, exitCode: undefined, stdout: "", stderr: `${cwd} does not exist` };
    const quiet = { GIT_TERMINAL_PROMPT: "0", GIT_OPTIONAL_LOCKS: "0", LANGUAGE: "en" };
    const env = { ...location.env, ...NO_INHERITED_GIT, ...quiet, ...location.overrides, ...options.env };
    const job = { ...options, cwd, env, timeoutMs: TIMEOUT_MS, detached: outlivesUs };
    const outcome = await (sandbox ? runConfined(sandbox, [program, ...args], job) : runProcess(program, args, job));
    if (outcome.stderr === NOT_INSTALLED)
      throw new MusterError("VcsError", `${program} failed: ${NOT_INSTALLED}`, [installIt(program)]);
    return { ...outcome, stdout: outcome.stdout.replace(/\n$/, "") };
  };
  return {
    attempt,
    async run(location, args, options) {
      const outcome = await attempt(location, args, options);
      if (!outcome.ok) throw vcsError(program, location, args, outcome);
      return outcome.stdout;
    },
    // For a question, to which exit 1 is the answer "no". Any other failure is no answer, and must not pass for one.
    async ask(location, args, options) {
      const outcome = await attempt(location, args, options);
      if (outcome.ok || outcome.exitCode === 1 || hasNoRepository(location, outcome)) return outcome;
      throw vcsError(program, location, args, outcome);
    },
  };
}

export const { attempt: tryGit, run: git, ask: askGit } = callsOf("git");

export function withOverrides(location: RepoLocation, overrides: Environment): RepoLocation {
  return { ...location, overrides: { ...location.overrides, ...overrides } };
}
