import { spawnSync } from "node:child_process";
import { type Diff, type DiffOptions, readDiff } from "../landing/diff";
import { type Call, inWorkstream } from "../operations/operate";
import { NO_INHERITED_GIT } from "../vcs/run";

/** git would pass these to the terminal as they are, where they could hide lines from whoever is judging them. */
const hasControls = (diff: string): boolean => /[^\P{Cc}\n\t]/u.test(diff.replaceAll("\r\n", "\n"));

/** Has git show a diff, with the user's own pager and colours. Gives the diff if it must be printed plainly instead. */
export async function pageDiff(call: Call, name: string, options: DiffOptions): Promise<Diff | undefined> {
  const { range, ...plain } = await inWorkstream(call, (scope) => readDiff(scope, name, options));
  if (!range || plain.diff === "" || hasControls(plain.diff)) return plain;
  const { cwd, env, overrides } = range.gitStore;
  const colours = env.NO_COLOR ? ["--no-color"] : [];
  const flags = ["--find-renames", "--ignore-submodules=none", ...colours, ...(options.stat ? ["--stat"] : [])];
  // Ctrl-C is the pager's, and mu must not return to the shell while that still has the terminal.
  process.on("SIGINT", () => {});
  const { status } = spawnSync("git", ["-c", "core.quotePath=false", "diff", ...flags, range.from, range.to, "--"], {
    cwd,
    env: { ...env, ...NO_INHERITED_GIT, ...overrides },
    stdio: "inherit",
  });
  return status === 128 ? plain : undefined;
}
