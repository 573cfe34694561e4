import { existsSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { isInside, realPath } from "../base/paths";
import type { Project } from "./backend";
import { readPointer } from "./project";
import { git } from "./run";
import { submodulesIn } from "./submodules";

// A working copy names its repository in a file: `.git` in git and in each of its submodules, and `.jj/repo` in jj.

/** Where a file's pointer into the project's old folder leads in its new one, if that has the record which it means. */
function movedTarget(file: string, from: string, to: string): string | undefined {
  const text = readPointer(file);
  const old = text && resolve(realPath(dirname(file)), text);
  if (!old || !isInside(old, from)) return undefined;
  const target = join(to, relative(from, old));
  // Another project may have a worktree of the same name, whose record then points back to that one.
  const back = readPointer(join(target, "gitdir"));
  return existsSync(target) && (back === undefined || realPath(resolve(old, back)) === realPath(file))
    ? target
    : undefined;
}

/** Whether `repo` has the record of this git worktree, which was made from the project at `from`. A clone has none. */
export const hasRecordOf = (repo: string, from: string, folder: string): boolean =>
  movedTarget(join(folder, ".git"), from, repo) !== undefined;

/** Points a working copy at the project, which has moved from `from`. Says whether the project has a record of it. */
export async function reconnect(project: Project, from: string, folder: string): Promise<boolean> {
  const [jjFile, gitFile] = [join(folder, ".jj", "repo"), join(folder, ".git")];
  const [jjRepo, own] = [jjFile, gitFile].map((file) => movedTarget(file, from, project.repo));
  if (jjRepo) writeFileSync(jjFile, jjRepo);
  if (!own) return jjRepo !== undefined;
  writeFileSync(gitFile, `gitdir: ${own}\n`);
  // The way back may be a relative path: in a worktree's own record, and in a submodule's settings.
  const isWorktree = existsSync(join(own, "gitdir"));
  if (isWorktree) writeFileSync(join(own, "gitdir"), `${realPath(gitFile)}\n`);
  else await git({ cwd: "/", env: project.env }, ["config", "--file", join(own, "config"), "core.worktree", folder]);
  for (const path of await submodulesIn({ cwd: folder, env: project.env }, "HEAD"))
    await reconnect(project, from, join(folder, path));
  return true;
}
