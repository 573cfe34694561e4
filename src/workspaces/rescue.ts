import { existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isoTime, randomToken } from "../base/text";
import type { Context, Scope } from "../context/context";
import { logEvent } from "../history/act";
import type { BackendKey, Inspection } from "../vcs/backend";
import { copyPath } from "../vcs/copy-backend";
import { setRef } from "../vcs/git";
import { gitFoldersOf } from "../vcs/project";
import { tryGit } from "../vcs/run";
import type { Holdings } from "./holdings";
import { storeOf, type WorkspaceRow } from "./workspace";

/** Saved work. It outlives its workstream, and mu never deletes it. */
export interface RescueRow {
  id: number;
  token: string;
  workstreamName: string;
  agentName: string;
  reason: string;
  repo: string;
  backend: BackendKey;
  /** Null when a folder was saved as it was. */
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
  await setRef(storeOf(scope, from), `refs/muster/rescued/${token}`, commitId);
  return record(scope, { token, agentName: from.agentName, backend: from.backend, commitId, reason });
}

/** A folder that is in a workspace's place, but that the database knows nothing of. */
export function rescueStrayFolder(scope: Scope, agentName: string, path: string): Rescue {
  const token = randomToken();
  mkdirSync(dirname(folderOf(scope, token)), { recursive: true, mode: 0o700 });
  renameSync(path, folderOf(scope, token));
  return record(scope, {
    token,
    agentName,
    backend: "none",
    commitId: null,
    reason: "its folder belonged to no workspace",
  });
}

/** A submodule's history lives in its parent's git folder, so the copy takes that along and stands alone. */
async function copyRepository(scope: Scope, from: string, to: string): Promise<void> {
  copyPath(from, to);
  const own = gitFoldersOf(from)?.own;
  if (!own || statSync(join(from, ".git")).isDirectory()) return;
  rmSync(join(to, ".git"));
  copyPath(own, join(to, ".git"));
  await tryGit({ cwd: scope.stateDir, env: scope.env }, [
    "config",
    "--file",
    join(to, ".git", "config"),
    "--unset",
    "core.worktree",
  ]);
}

/** Saves what would otherwise be lost. Every path that removes or resets a workspace comes through here first. */
export async function rescueWorkspace(
  scope: Scope,
  workspace: WorkspaceRow,
  seen: Inspection,
  holdings: Holdings,
  reason: string,
): Promise<Rescue | null> {
  if (!holdings.isUnsaved) return null;
  const token = randomToken();
  for (const path of seen.nested.filter((each) => existsSync(join(workspace.path, each)))) {
    mkdirSync(folderOf(scope, token), { recursive: true, mode: 0o700 });
    await copyRepository(scope, join(workspace.path, path), join(folderOf(scope, token), path));
  }
  return rescueCommit(scope, workspace, holdings.commit, reason, token);
}

/** Newest first. Those of destroyed workstreams are among them. */
export const listRescues = ({ store }: Context, workstreamName?: string): Rescue[] =>
  store
    .all<RescueRow>(
      "SELECT * FROM rescues WHERE workstream_name = coalesce(?, workstream_name) ORDER BY id DESC",
      workstreamName ?? null,
    )
    .map(toRescue);
