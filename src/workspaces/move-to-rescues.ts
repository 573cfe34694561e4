import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { MusterError, messageOf } from "../base/errors";
import { isFolder } from "../base/paths";
import { randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { disown } from "../vcs/disown";
import { folderOf, type Rescue, rescuedRef, rescueFolder } from "./rescue";
import { backendOf, projectOf, type WorkspaceRow } from "./workspace";

// Deleting a folder needs proof that all in it is saved. Without that proof it is moved, which needs nothing of the VCS.

const isInterruption = (error: unknown): boolean => error instanceof MusterError && error.name === "InterruptedError";

/** Tries twice, since a lock or a killed command is often gone at once, and then falls back on the other way. */
export async function orElse<Result>(
  work: () => Promise<Result>,
  otherwise: (error: unknown) => Promise<Result> | Result,
): Promise<Result> {
  const unlessInterrupted = (next: typeof otherwise) => (error: unknown) => {
    if (isInterruption(error)) throw error;
    return next(error);
  };
  return work().catch(unlessInterrupted(work)).catch(unlessInterrupted(otherwise));
}

function moveContents(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) renameSync(join(from, name), join(to, name));
}

const disownMoved = (scope: Scope, workspace: WorkspaceRow, token: string): Promise<boolean> =>
  disown(backendOf(workspace), projectOf(scope), workspace, folderOf(scope, token), rescuedRef(token));

export interface SetAside {
  /** Null when there were no files. */
  rescue: Rescue | null;
  keptBranch: string | null;
}

/** Moves a workspace's files among the rescues as they are. With `inPlace` its folder stays, for an agent that runs there. */
export async function moveFolderToRescues(
  scope: Scope,
  workspace: WorkspaceRow,
  { reason, error, inPlace }: { reason: string; error: unknown; inPlace?: boolean },
): Promise<SetAside> {
  const { agentName, path, branch } = workspace;
  const token = randomToken();
  const folder = folderOf(scope, token);
  const hasFiles = isFolder(path) ? readdirSync(path).length > 0 : existsSync(path);
  const move = (): void => (inPlace ? moveContents(path, folder) : renameSync(path, folder));
  const why = `${reason}, and its folder had to be moved aside whole`;
  const rescue = hasFiles ? rescueFolder(scope, { agentName, token, reason: why }, move) : null;
  if (!hasFiles && !inPlace) rmSync(path, { recursive: true, force: true });
  const outcome = rescue ? `Its files are safe, as they were, in ${folder}` : "It had no files";
  scope.warn(`The workspace of ${agentName} could not be dealt with in the usual way. ${outcome}\n${messageOf(error)}`);
  const keepsBranch = await disownMoved(scope, workspace, token).catch((failure) => {
    scope.warn(`${scope.workstream.repo} still lists the working copy ${branch}: ${messageOf(failure)}`);
    return backendOf(workspace).hasOwnBranch;
  });
  return { rescue, keptBranch: keepsBranch ? branch : null };
}

/** Empties the folder of a working copy that mu has just failed to make, and which so holds no work. */
export async function clearHalfMade(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  const token = randomToken();
  const folder = folderOf(scope, token);
  moveContents(workspace.path, folder);
  await disownMoved(scope, workspace, token);
  rmSync(folder, { recursive: true, force: true });
}
