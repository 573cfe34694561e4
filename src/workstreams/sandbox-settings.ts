import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { step, usageError } from "../base/errors";
import { isInside, realPath } from "../base/paths";
import { quote } from "../base/shell";
import { listSome } from "../base/text";
import type { Context, Scope } from "../context/context";
import { foldersToCommitFrom } from "../vcs/project";

/** A shell expands only the first `~` of a list with commas. */
function toAbsolute({ cwd, env }: Context, flag: string, given: string): string {
  const path = env.HOME && /^~(\/|$)/.test(given) ? join(env.HOME, given.slice(1)) : resolve(cwd, given);
  if (path === "/") throw usageError(`${flag} cannot be /: name the folders themselves`);
  if (/[*?]/.test(given) && !existsSync(path))
    throw usageError(`${flag} takes paths, and no patterns such as ${given}`);
  return path;
}

export const toHiddenPaths = (context: Context, paths: string[]): string[] =>
  paths.filter(Boolean).map((given) => {
    const path = toAbsolute(context, "--hide", given);
    if (!existsSync(path))
      context.warn(`--hide: ${path} does not exist. A sandbox hides it if it is there at the start`);
    return path;
  });

export const toWritablePaths = (context: Context, repo: string, paths: string[]): string[] =>
  paths.filter(Boolean).map((given) => {
    const path = toAbsolute(context, "--allow-write", given);
    const guarded = [context.stateDir, context.store.path, ...foldersToCommitFrom(repo)];
    const above = guarded.find((each) => isInside(realPath(path), realPath(each)));
    if (above) throw usageError(`--allow-write cannot open ${path}: a sandbox that could write ${above} would be none`);
    if (existsSync(path)) return path;
    throw usageError(`--allow-write: ${path} does not exist`, step("make it first", `mkdir -p ${quote(path)}`));
  });

/** A workspace stays what it was made as, and so does the agent in it. */
export function warnOfSandboxChange({ store, workstream, warn }: Scope, sandbox: "on" | "off"): void {
  const sql = "SELECT agent_name FROM workspaces WHERE workstream_id = ? AND is_sandboxed = ? ORDER BY agent_name";
  const names = store.column<string>(sql, workstream.id, Number(sandbox === "off"));
  if (names.length === 0) return;
  const state = sandbox === "on" ? "outside the sandbox" : "in the sandbox";
  warn(
    `The workspaces of ${listSome(names)} stay ${state}, with their set-up and checks. For a new one, first run: mu agent close <name> --discard-workspace`,
  );
}
