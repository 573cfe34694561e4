import { MusterError, step } from "../base/errors";
import { isInside } from "../base/paths";
import type { ShellOutcome } from "../base/run-shell";
import { formatDuration } from "../base/text";
import type { Scope } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { logEvent } from "../journal/act";
import { commitTree, filesIn } from "../vcs/git";
import { placeOf } from "../vcs/place";
import { type Hold, holdCommits } from "./held-commits";
import { noteGivenFiles } from "./ignored-files";
import { findInstalled, guessFailed, ignoreInstalled } from "./installed";
import { setupInputsAt } from "./manifests";
import { projectOf } from "./project-of";
import { carryInto, carryToHost, pathsToCarry } from "./provision";
import { runSetup } from "./run-in-project";
import { SETUP_CHANGE } from "./setup-change";
import { backendOf, gitStoreOf, inspect, type WorkspaceRow } from "./workspace";

export const setupErrand: Errand<WorkspaceRow, ShellOutcome> = errand(
  "set up",
  async (site, workspace: WorkspaceRow) => {
    const variables = { MU_PORT: String(workspace.port) };
    const { ok, output } = await runSetup(
      site,
      site.workstream.setup ?? "",
      placeOf(projectOf(site), workspace),
      variables,
    );
    return { ok, output };
  },
);

type InWorkspace = { workspace: WorkspaceRow; paths: string[] };

export const carryErrand: Errand<InWorkspace, void> = errand("carry in", (site, { workspace, paths }: InWorkspace) =>
  carryInto(site, placeOf(projectOf(site), workspace), paths),
);

export const installedErrand: Errand<InWorkspace, void> = errand(
  "ignore installed",
  (_, { workspace, paths }: InWorkspace) => ignoreInstalled(workspace.path, paths),
);

async function setUp(scope: Scope, workspace: WorkspaceRow, setup: string): Promise<void> {
  const { host, agentName } = workspace;
  const startedAt = scope.now();
  const { ok, output } = await setupErrand(scope, host, workspace);
  const milliseconds = scope.now() - startedAt;
  const words = `The set-up ran in the workspace of ${agentName}, for ${formatDuration(milliseconds)}`;
  logEvent(scope, "workspace.set_up", words, { agent: agentName, milliseconds });
  if (ok) return;
  if (scope.workstream.isSetupGuessed) return scope.warn(guessFailed(setup, `the workspace of ${agentName}`, output));
  throw new MusterError("SetupFailedError", `The set-up failed in the workspace of ${agentName}: ${setup}\n${output}`, [
    step("change it", "mu workstream set --setup <command>"),
  ]);
}

/** What a workspace holds through no work of its agent's. */
type Handed = Pick<WorkspaceRow, "carried" | "setupChange">;
type Prepared = Handed & Pick<WorkspaceRow, "setupInputs">;

async function findHanded(scope: Scope, workspace: WorkspaceRow, copied: string[]): Promise<Handed> {
  const gitStore = gitStoreOf(scope, workspace);
  const lookWithout = (paths: string[]): ReturnType<typeof inspect> =>
    inspect(scope, { ...workspace, carried: JSON.stringify(paths), setupChange: null });
  const seen = await lookWithout(copied);
  const { head } = seen;
  const changed = [...seen.changed, ...(seen.untracked ?? [])];
  const tracked = new Set(changed.length > 0 ? await filesIn(gitStore, head) : []);
  const installed = findInstalled(scope.workstream, changed, [...tracked]);
  if (installed.length > 0) await installedErrand(scope, workspace.host, { workspace, paths: installed });
  const others = changed.filter((path) => !tracked.has(path) && !installed.some((root) => isInside(path, root)));
  const carried = [...new Set([...copied, ...installed, ...others])];
  if (!changed.some((path) => tracked.has(path))) return { carried: JSON.stringify(carried), setupChange: null };
  // The agent may have to change a tracked file too, so only this change to it is left out, and not the file.
  const tree = await (await lookWithout(carried)).tree();
  const setupChange = await commitTree(gitStore, { tree, parents: [head], message: SETUP_CHANGE });
  return { carried: JSON.stringify(carried), setupChange };
}

/** Copies the ignored files in and runs the set-up. Gives what those and the checkout have changed. */
async function prepare(scope: Scope, workspace: WorkspaceRow, head: string): Promise<Prepared> {
  const { setup } = scope.workstream;
  const { copiesEverything } = backendOf(workspace);
  const copied = copiesEverything ? [] : await pathsToCarry(scope);
  const { host, isSandboxed } = workspace;
  if (host !== null) await carryToHost(scope, host, copied, isSandboxed === 1);
  if (copied.length > 0) await carryErrand(scope, host, { workspace, paths: copied });
  if (setup) await setUp(scope, workspace, setup);
  const handed =
    copiesEverything && !setup ? { carried: "[]", setupChange: null } : await findHanded(scope, workspace, copied);
  await holdHandOver(scope, { ...workspace, ...handed });
  const setupInputs = setup ? await setupInputsAt(scope.workstream, gitStoreOf(scope, workspace), head) : null;
  return { ...handed, setupInputs };
}

/**
 * Runs the set-up again in a workspace that is now at `head`, if a manifest there differs from what it ran for. So it
 * does if one differed in `formerFiles`, since the agent may then have installed something else by itself.
 */
export async function keepSetUp(
  scope: Scope,
  workspace: WorkspaceRow,
  head: string,
  formerFiles: string | null,
): Promise<void> {
  const { store, workstream } = scope;
  if (!workstream.setup) return;
  // A rewrite of the whole history may have deleted the former files' commit.
  const isSetUpFor = async (commit: string): Promise<boolean> =>
    workspace.setupInputs === (await setupInputsAt(workstream, gitStoreOf(scope, workspace), commit).catch(() => ""));
  if ((await isSetUpFor(head)) && (!formerFiles || (await isSetUpFor(formerFiles)))) return;
  // A set-up that fails or is killed may leave nothing installed.
  store.update("workspaces", workspace, { setupInputs: null });
  store.update("workspaces", workspace, await prepare(scope, workspace, head));
}

/** Prepares a new working copy, none of whose ignored files can be an agent's yet. */
export async function prepareNew(scope: Scope, workspace: WorkspaceRow): Promise<Prepared> {
  const handed = await prepare(scope, workspace, workspace.base);
  await noteGivenFiles(scope, { ...workspace, ...handed });
  return handed;
}

/** Work is measured from these commits, which the target may drop and git then collect. */
export async function holdHandOver(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  const holds = [workspace.base, workspace.setupChange].filter((id) => id !== null).map((id): Hold => ["base", id]);
  await holdCommits(scope, gitStoreOf(scope, workspace), holds);
}
