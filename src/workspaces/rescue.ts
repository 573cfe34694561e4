import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isoTime, listSome, randomToken } from "../base/text";
import type { Context, Scope } from "../context/context";
import { logEvent } from "../journal/act";
import type { BackendKey, Inspection } from "../vcs/backend";
import { setRef } from "../vcs/git";
import { git } from "../vcs/run";
import { copyUnsaved } from "./copy-unsaved";
import type { Holdings } from "./holdings";
import { ignoredWork } from "./ignored-files";
import { projectOf } from "./project-of";
import { backendAt, gitStoreOf, type WorkspaceRow } from "./workspace";

/** Saved work. It outlives its workstream, and mu never deletes it. */
export interface RescueRow {
  id: number;
  token: string;
  workstreamName: string;
  agentName: string;
  reason: string;
  repo: string;
  backend: BackendKey;
  /** Null when only files were saved, as they were. */
  commitId: string | null;
  createdAt: number;
}

export interface Rescue extends Pick<RescueRow, "id" | "workstreamName" | "agentName" | "reason"> {
  commit: string | null;
  createdAt: string;
}

export const toRescue = ({ id, workstreamName, agentName, reason, commitId, createdAt }: RescueRow): Rescue => ({
  ...{ id, workstreamName, agentName, reason },
  commit: commitId,
  createdAt: isoTime(createdAt),
});

/** For what no commit can hold. */
export const folderOf = ({ stateDir }: Context, token: string): string => join(stateDir, "rescued", token);

export const rescuedRef = (token: string): string => `refs/muster/rescued/${token}`;

export const isRescued = ({ store, workstream }: Scope, commit: string): boolean =>
  store.number("SELECT count(*) FROM rescues WHERE commit_id = ? AND repo = ?", commit, workstream.repo) > 0;

function record(
  scope: Scope,
  fields: Pick<RescueRow, "token" | "agentName" | "reason" | "backend" | "commitId">,
): Rescue {
  const { store, workstream } = scope;
  return store.write(() => {
    const row = store.insert<RescueRow>("rescues", {
      ...fields,
      workstreamName: workstream.name,
      repo: workstream.repo,
      createdAt: scope.now(),
    });
    logEvent(scope, "work.rescued", `Saved the work of ${row.agentName} as rescue ${row.id}, because ${row.reason}`, {
      agent: row.agentName,
      id: row.id,
    });
    return toRescue(row);
  });
}

export async function rescueCommit(
  scope: Scope,
  from: Pick<WorkspaceRow, "agentName" | "backend">,
  commitId: string,
  reason: string,
  token = randomToken(),
): Promise<Rescue> {
  await setRef(gitStoreOf(scope, from), rescuedRef(token), commitId);
  return record(scope, { token, agentName: from.agentName, backend: from.backend, commitId, reason });
}

/** Saves a folder by moving it. The row comes first, so that no kill leaves files among the rescues that are not listed. */
export function rescueFolder(
  scope: Scope,
  fields: Pick<RescueRow, "token" | "agentName" | "reason">,
  move: () => void,
): Rescue {
  const folder = folderOf(scope, fields.token);
  mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  const rescue = record(scope, { ...fields, backend: "none", commitId: null });
  try {
    move();
  } catch (error) {
    if (!existsSync(folder)) scope.store.run("DELETE FROM rescues WHERE id = ?", rescue.id);
    throw error;
  }
  return rescue;
}

/** A folder that is in a workspace's place, but is no workspace. */
export function rescueStrayFolder(
  scope: Scope,
  agentName: string,
  path: string,
  reason = "its folder belonged to no workspace",
): Rescue {
  const token = randomToken();
  return rescueFolder(scope, { token, agentName, reason }, () => renameSync(path, folderOf(scope, token)));
}

/** A commit is no proof that its files are saved: git takes a file for stored whenever its index says so. */
export async function checkIsStored(scope: Scope, workspace: WorkspaceRow, commit: string): Promise<void> {
  const flags = ["--objects", "--quiet", "--missing=allow-promisor", "--ignore-missing"];
  await git(gitStoreOf(scope, workspace), ["rev-list", ...flags, `${commit}^{commit}`, "--not", workspace.base, "--"]);
}

/**
 * Saves what would otherwise be lost. Every path that removes or resets a workspace comes through here first.
 * `files` are those that no commit holds, and that are about to be deleted.
 */
export async function rescueWorkspace(
  scope: Scope,
  workspace: WorkspaceRow,
  holdings: Holdings,
  reason: string,
  files: string[] = [],
): Promise<Rescue | null> {
  const { agentName, backend } = workspace;
  if (holdings.isUnmerged) await checkIsStored(scope, workspace, holdings.commit);
  if (!holdings.isUnsaved && files.length === 0) return null;
  const token = randomToken();
  const folder = folderOf(scope, token);

  try {
    await copyUnsaved(scope, { workspace, nested: holdings.seen.nested, files }, folder);
    if (holdings.isUnsaved) return await rescueCommit(scope, workspace, holdings.commit, reason, token);
    const why = `${reason}, and no commit had ${listSome(files, 3)}`;
    return record(scope, { token, agentName, backend, commitId: null, reason: why });
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

/** The files that the VCS has been told to leave alone, and that so are in no commit as they are now. */
export const unwatchedFiles = async (scope: Scope, workspace: WorkspaceRow, seen: Inspection): Promise<string[]> =>
  seen.hiddenEdits ??
  (await (await backendAt(scope, workspace)).hiddenEdits?.(projectOf(scope), workspace)) ??
  seen.untracked ??
  [];

/** Rescues a workspace that is about to lose all its files, ignored ones too. */
export async function rescueEverything(
  scope: Scope,
  workspace: WorkspaceRow,
  holdings: Holdings,
  reason: string,
): Promise<Rescue | null> {
  const unwatched = await unwatchedFiles(scope, workspace, holdings.seen);
  const files = new Set([...unwatched, ...(await ignoredWork(scope, workspace, holdings.commit))]);
  return rescueWorkspace(scope, workspace, holdings, reason, [...files]);
}

/** Newest first. Those of destroyed workstreams are among them. */
export const listRescues = ({ store }: Context, workstreamName?: string): Rescue[] =>
  store
    .all<RescueRow>(
      "SELECT * FROM rescues WHERE workstream_name = coalesce(?, workstream_name) ORDER BY id DESC",
      workstreamName ?? null,
    )
    .map(toRescue);
