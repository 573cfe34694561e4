import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { step, usageError } from "../base/errors";
import { isInside, realPath } from "../base/paths";
import { quote } from "../base/shell";
import type { Context } from "../context/context";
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
