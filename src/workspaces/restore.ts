import { existsSync, lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { MusterError, messageOf, step } from "../base/errors";
import { isEmptyFolder } from "../base/paths";
import { quote } from "../base/shell";
import type { Context } from "../context/context";
import { BACKENDS } from "../vcs/backends";
import { copyPath } from "../vcs/copy-backend";
import { withoutHooks } from "../vcs/place";
import { addWorktree, removeWorktree } from "../vcs/worktree";
import { failedOnSavedWork } from "./failures";
import { folderOf, type Rescue, type RescueRow, toRescue } from "./rescue";

/** A folder that was moved aside whole may hold a server's socket or a pipe. */
function canBeCopied(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isFile() || stats.isDirectory() || stats.isSymbolicLink();
}

function copyFiles({ id }: RescueRow, folder: string, to: string): void {
  try {
    copyPath(folder, to, canBeCopied);
  } catch (error) {
    const message = `Could not copy all of rescue ${id} to ${to}. Its files are safe in ${folder}\n${messageOf(error)}`;
    throw new MusterError("VcsError", message, [
      step("make them readable", `chmod -R u+rX ${quote(folder)}`),
      step("then restore to a new folder", `mu workspace restore ${id} --to <dir>`),
    ]);
  }
}

/** Brings saved work back as a folder: a git worktree at its last commit, with its history. */
export async function restoreRescue(
  context: Context,
  id: string,
  to: string | undefined,
): Promise<{ rescue: Rescue; path: string; changed: boolean }> {
  const row = context.store.get<RescueRow>("SELECT * FROM rescues WHERE id = ?", id);
  if (!row)
    throw new MusterError("RescueNotFoundError", `No saved work has the id ${id}`, [
      step("list them", "mu workspace rescued"),
    ]);
  const path =
    to === undefined ? join(context.stateDir, "restored", `${row.id}-${row.agentName}`) : resolve(context.cwd, to);
  if (existsSync(path) && !isEmptyFolder(path)) {
    if (to === undefined) return { rescue: toRescue(row), path, changed: false };
    throw new MusterError("WorkspaceInUseError", `${path} is not empty`, [
      step("choose a new folder", `mu workspace restore ${id} --to <dir>`),
    ]);
  }
  // The hooks that the checkout would run may be among the saved files.
  const project = { ...context, env: withoutHooks(context.env), repo: row.repo };
  const gitStore = BACKENDS[row.backend].gitStore(project);
  if (row.commitId) {
    // An earlier restore to this folder may have been deleted by hand.
    const failed = failedOnSavedWork(gitStore.cwd, `restore rescue ${row.id}`, ["workspace", "restore", id]);
    await removeWorktree(project, gitStore, path).catch(failed);
    await addWorktree(project, gitStore, path, row.commitId).catch(async (error) => {
      // Half a checkout would pass for the restored work at the next try.
      await removeWorktree(project, gitStore, path).catch(failed);
      failed(error);
    });
  }
  if (existsSync(folderOf(context, row.token))) copyFiles(row, folderOf(context, row.token), path);
  return { rescue: toRescue(row), path, changed: true };
}
