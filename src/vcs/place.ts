import { join } from "node:path";
import { MusterError } from "../base/errors";
import type { Environment } from "../base/shell";
import type { Checkout, Project } from "./backend";
import type { RepoLocation } from "./run";

export type Place = Pick<Checkout, "path" | "isSandboxed">;

/** For a git that must run no hook. A project may keep its hooks among its files, where an agent can write them. */
export const withoutHooks = (env: Environment): Environment => ({
  ...env,
  GIT_CONFIG_PARAMETERS: `${env.GIT_CONFIG_PARAMETERS ?? ""} 'core.hooksPath=/dev/null'`.trim(),
});

/** Where git runs in a working copy. Every such call starts here, since in a sandboxed one it must be confined. */
export function placeOf({ env, sandbox }: Project, checkout: Place): RepoLocation {
  const { path, isSandboxed } = checkout;
  // Never a repository above it, which git would find if its `.git` were gone.
  const place = { cwd: path, env, overrides: { GIT_CEILING_DIRECTORIES: join(path, "..") } };
  if (!isSandboxed) return place;
  if (!sandbox) throw new MusterError("InternalError", `${path} is sandboxed, and no sandbox was given for it`);
  return { ...place, env: withoutHooks(env), sandbox: sandbox.alsoWriting(path) };
}
