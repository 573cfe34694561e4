import { join } from "node:path";
import { isFolder } from "../base/paths";
import { isOnPath } from "../base/shell";
import type { Backend, BackendKey, Project } from "./backend";
import { copyBackend } from "./copy-backend";
import { gitBackend } from "./git-backend";
import { jjBackend } from "./jj-backend";
import { gitFoldersOf } from "./project";

export const BACKENDS: Record<BackendKey, Backend> = { git: gitBackend, jj: jjBackend, none: copyBackend };

/** Those that the project can have, its own first. A colocated repository is plain git to someone who has no jj. */
export function backendsFor({ repo, env }: Pick<Project, "repo" | "env">): [Backend, ...Backend[]] {
  const [hasJj, hasGit] = [isFolder(join(repo, ".jj")), gitFoldersOf(repo) !== undefined];
  if (hasJj && hasGit) return isOnPath("jj", env) ? [jjBackend, gitBackend, copyBackend] : [gitBackend, copyBackend];
  return hasJj || hasGit ? [hasJj ? jjBackend : gitBackend, copyBackend] : [copyBackend];
}
