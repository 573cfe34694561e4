import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { refsOf, type Scope, workstreamPath } from "../context/context";
import { logEvent } from "../journal/act";
import { backendsFor } from "../vcs/backends";
import { borrowObjects } from "../vcs/clone/git-folder";
import { hasRecordOf, reconnect } from "../vcs/reconnect";
import { tryGit } from "../vcs/run";
import { moveProject } from "./project-identity";

// A project's folder may be renamed or moved while its workstream has workspaces, agents and work on its way.

/** The folders of its workspaces that are tied to a repository. A plain copy is not. */
function workingCopies(scope: Scope): string[] {
  const parent = workstreamPath(scope, "workspaces");
  const folders = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
  return folders.filter((folder) => [".git", ".jj"].some((name) => existsSync(join(folder, name))));
}

/** Whether `repo` is the lost project itself, by what mu left there and no clone would have. */
export async function isMovedTo(scope: Scope, repo: string): Promise<boolean> {
  if (workingCopies(scope).some((path) => hasRecordOf(repo, scope.workstream.repo, path))) return true;
  const [backend] = backendsFor({ repo, env: scope.env });
  if (!backend.target) return false;
  const { stdout } = await tryGit(backend.gitStore({ ...scope, repo }), ["for-each-ref", "--count=1", refsOf(scope)]);
  return stdout !== "";
}

/** Points the workspaces, the gate's worktree and the project's facts at the project's new folder. */
export async function followProject(scope: Scope, repo: string): Promise<void> {
  const [project, from] = [{ ...scope, repo }, scope.workstream.repo];
  moveProject(scope, from, repo);
  await reconnect(project, from, workstreamPath(scope, "landing"));
  const sql = "SELECT path FROM workspaces WHERE workstream_id = ? AND is_sandboxed";
  const clones = scope.store.column<string>(sql, scope.workstream.id);
  for (const folder of workingCopies(scope)) {
    if (clones.includes(folder) ? borrowObjects(repo, folder) : await reconnect(project, from, folder)) continue;
    const name = basename(folder);
    scope.warn(
      `${repo} has no record of the workspace of ${name}. To set its files aside: mu workspace recreate ${name} --force`,
    );
  }
}

/** For a move that mu has noticed by itself. It is no action, since an undo could not move the folder back. */
export async function recordProjectMove(scope: Scope, repo: string): Promise<void> {
  const { store, workstream, warn } = scope;
  await followProject(scope, repo);
  const news = `The project of ${workstream.name} has moved from ${workstream.repo} to ${repo}`;
  warn(`${news}, and mu has followed it`);
  store.write(() => {
    logEvent(scope, "workstream.updated", news, { settings: ["repo"] });
    store.update("workstreams", workstream, { repo });
  });
}
