import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { MusterError, messageOf } from "../base/errors";
import { isFolder } from "../base/paths";
import { moveContents } from "../base/remove-folder";
import { randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { isHostError } from "../hosts/failures";
import { emptyFolder } from "../hosts/folders";
import { disown } from "../vcs/disown";
import { projectOf } from "./project-of";
import { folderOf, type Rescue, rescuedRef, rescueFolder } from "./rescue";
import { backendOf, type WorkspaceRow } from "./workspace";

// Deleting a folder needs proof that all in it is saved. Without that proof it is moved, which needs nothing of the VCS.

const isInterruption = (error: unknown): boolean => error instanceof MusterError && error.name === "InterruptedError";

/** Tries twice, since a lock or a killed command is often gone at once, and then falls back on the other way. */
export async function orElse<Result>(
  work: () => Promise<Result>,
  otherwise: (error: unknown) => Promise<Result> | Result,
): Promise<Result> {
  const unlessInterrupted = (next: typeof otherwise) => (error: unknown) => {
    if (isInterruption(error) || isHostError(error)) throw error;
    return next(error);
  };
  return work().catch(unlessInterrupted(work)).catch(unlessInterrupted(otherwise));
}

const disownMoved = (scope: Scope, workspace: WorkspaceRow, token: string): Promise<boolean> =>
  disown(backendOf(workspace), projectOf(scope), workspace, folderOf(scope, token), rescuedRef(token));

export interface SetAside {
  /** Null when there were no files. */
  rescue: Rescue | null;
  keptBranch: string | null;
}

function moveHere(
  path: string,
  folder: string,
  inPlace: boolean | undefined,
  keep: (move: () => void) => Rescue,
): Rescue | null {
  const hasFiles = isFolder(path) ? readdirSync(path).length > 0 : existsSync(path);
  if (hasFiles) return keep(() => (inPlace ? moveContents(path, folder) : renameSync(path, folder)));
  if (!inPlace) rmSync(path, { recursive: true, force: true });
  return null;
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

  const why = `${reason}, and its folder had to be moved aside whole`;
  const keep = (move: () => void): Rescue => rescueFolder(scope, { agentName, token, reason: why }, move);
  const rescue =
    workspace.host === null
      ? moveHere(path, folder, inPlace, keep)
      : await (await import("./hosted/bring-back")).bringBackFolder(
          scope,
          workspace.host,
          { path, inPlace },
          folder,
          keep,
        );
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
  if (workspace.host === null) moveContents(workspace.path, folder);
  else await emptyFolder(scope, workspace.host, { path: workspace.path, kept: [] });
  await disownMoved(scope, workspace, token);
  rmSync(folder, { recursive: true, force: true });
}
