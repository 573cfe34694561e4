import { join } from "node:path";
import { step, usageError } from "../base/errors";
import { isFolder } from "../base/paths";
import { isOnPath } from "../base/shell";
import type { Backend, BackendKey, Project } from "./backend";
import { cloneBackend } from "./clone/clone-backend";
import { copyBackend } from "./copy-backend";
import { GIT_ADVICE } from "./git";
import { gitBackend } from "./git-backend";
import { jjBackend } from "./jj-backend";
import { gitFoldersOf } from "./project";

export const BACKENDS: Record<BackendKey, Backend> = { git: gitBackend, jj: jjBackend, none: copyBackend };

/** A sandboxed working copy is always git's: jj writes to the project's store at every command. */
export const backendFor = (key: BackendKey, isSandboxed: boolean): Backend =>
  isSandboxed ? cloneBackend : BACKENDS[key];

/** Throws unless the project can have a sandboxed working copy. */
export function checkCanSandbox({ repo }: Project): void {
  if (gitFoldersOf(repo)) return;
  const [why, mend] = isFolder(join(repo, ".jj"))
    ? [
        "a jj workspace writes to the project's own history",
        step("give it a .git, to be cloned", "jj git colocation enable"),
      ]
    : ["it has no history to clone", step("make it a repository", `git init && ${GIT_ADVICE.firstCommit}`)];
  throw usageError(
    `${repo} cannot have a sandboxed workspace, because ${why}`,
    mend,
    step("or do without the sandbox", "mu workstream set --sandbox off"),
  );
}

/** Those that the project can have, its own first. A colocated repository is plain git to someone who has no jj. */
export function backendsFor({ repo, env }: Pick<Project, "repo" | "env">): [Backend, ...Backend[]] {
  const [hasJj, hasGit] = [isFolder(join(repo, ".jj")), gitFoldersOf(repo) !== undefined];
  if (hasJj && hasGit) return isOnPath("jj", env) ? [jjBackend, gitBackend, copyBackend] : [gitBackend, copyBackend];
  return hasJj || hasGit ? [hasJj ? jjBackend : gitBackend, copyBackend] : [copyBackend];
}
