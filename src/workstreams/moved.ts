import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import type { AgentRow } from "../agents/agent";
import type { Launch } from "../agents/launch";
import { type NextStep, step } from "../base/errors";
import { isInside } from "../base/paths";
import { type Scope, type Workstream, workstreamPath } from "../context/context";
import { logEvent } from "../history/act";
import { backendsFor } from "../vcs/backends";
import { hasRecordOf, reconnect } from "../vcs/reconnect";
import { tryGit } from "../vcs/run";
import { refsOf } from "../workspaces/target";
import { workspacesOf } from "../workspaces/workspace";

// A project's folder may be renamed or moved while its workstream has workspaces, agents and work on its way.

export const hasLostProject = ({ repo }: Workstream): boolean => !existsSync(repo);

export const stepToFindProject = ({ name }: Workstream, where = "<where it is now>"): NextStep =>
  step(`if the project of ${name} has moved, say where`, `mu workstream set -w ${name} --repo ${where}`);

/** Whether `repo` is the lost project itself, by what mu left there and no clone would have. */
export async function isMovedTo(scope: Scope, repo: string): Promise<boolean> {
  if (workspacesOf(scope).some(({ path }) => hasRecordOf(repo, scope.workstream.repo, path))) return true;
  const [backend] = backendsFor({ repo, env: scope.env });
  if (!backend.target) return false;
  const { stdout } = await tryGit(backend.store({ ...scope, repo }), ["for-each-ref", "--count=1", refsOf(scope)]);
  return stdout !== "";
}

/** Points the workspaces, the gate's worktree and the agents' next launches at the project's new folder. */
export async function followProject(scope: Scope, repo: string): Promise<void> {
  const { store, workstream } = scope;
  const [project, from] = [{ ...scope, repo }, workstream.repo];
  await reconnect(project, from, workstreamPath(scope, "landing"));
  for (const { agentName, path, backend } of workspacesOf(scope))
    if (backend !== "none" && !(await reconnect(project, from, path)))
      scope.warn(
        `${repo} has no record of the workspace of ${agentName}. To set its files aside: mu workspace recreate ${agentName} --force`,
      );
  const sql = "SELECT * FROM agents WHERE workstream_id = ? AND closed_at IS NULL AND launch IS NOT NULL";
  for (const agent of store.all<AgentRow>(sql, workstream.id)) {
    const launch: Launch = JSON.parse(agent.launch ?? "");
    if (isInside(launch.cwd, from))
      store.update("agents", agent, {
        launch: JSON.stringify({ ...launch, cwd: join(repo, relative(from, launch.cwd)) }),
      });
  }
}

/** For a move that mu has noticed by itself. It is no action, since an undo could not move the folder back. */
export async function recordMove(scope: Scope, repo: string): Promise<Workstream> {
  const { store, workstream, warn } = scope;
  await followProject(scope, repo);
  const news = `The project of ${workstream.name} has moved from ${workstream.repo} to ${repo}`;
  warn(`${news}, and mu has followed it`);
  return store.write(() => {
    logEvent(scope, "workstream.updated", news, { settings: ["repo"] });
    return store.update("workstreams", workstream, { repo });
  });
}
