import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { MusterError, step } from "../base/errors";
import { listSome } from "../base/text";
import { localName, type Scope } from "../context/context";
import { emptyFolder, hasFolder } from "../hosts/folders";
import { logEvent } from "../journal/act";
import { changedFiles, isAncestor } from "../vcs/git";
import { commitAllFiles } from "./commit-files";
import { startingPoint } from "./create";
import { describeWorkspace, type Workspace } from "./describe";
import { failedInWorkspace, failedTo } from "./failures";
import { handOverOfUnlanded } from "./hand-over";
import { holdingsOf } from "./holdings";
import { ignoredWork } from "./ignored-files";
import { orElse } from "./move-to-rescues";
import { holdHandOver, prepareNew } from "./prepare";
import { projectOf } from "./project-of";
import { rebaseWork } from "./rebase";
import { type Rebuilt, rebuild } from "./rebuild";
import { checkIsStored, type Rescue, rescueEverything, rescueWorkspace, unwatchedFiles } from "./rescue";
import { moveSetupChange } from "./setup-change";
import { backendAt, backendOf, carriedIn, gitStoreOf, inspect, type WorkspaceRow, withWorkspace } from "./workspace";

export interface Reset {
  workspace: Workspace;
  rescue: Rescue | null;
  changed: boolean;
}

// A workspace is reset in place, since a running agent's folder must go on existing.

const NOTHING_SAVED = { lastPin: null, lastHead: null, stoppedTaskId: null };

const folderGone = ({ agentName, path }: WorkspaceRow): MusterError =>
  new MusterError("WorkspaceNotFoundError", `The workspace of ${agentName} is gone from ${path}`, [
    step("make it again", `mu workspace create ${agentName}`),
  ]);

async function checkFolder(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  if (!(await hasFolder(scope, workspace.host, workspace.path))) throw folderGone(workspace);
}

async function moveTo(scope: Scope, workspace: WorkspaceRow, base: string, head = base): Promise<WorkspaceRow> {
  const change = workspace.setupChange;
  const setupChange = change && (await moveSetupChange(gitStoreOf(scope, workspace), change, head));
  await holdHandOver(scope, { ...workspace, base, setupChange });
  const files = setupChange ?? head;
  await (await backendAt(scope, workspace)).reset(projectOf(scope), workspace, { head, files }, carriedIn(workspace));
  return scope.store.update("workspaces", workspace, { base, setupChange, ...NOTHING_SAVED });
}

const isIgnoreFile = (path: string): boolean => basename(path) === ".gitignore";

async function saveAndMove(
  scope: Scope,
  workspace: WorkspaceRow,
  base: string,
  head: string,
  reason: string,
): Promise<WorkspaceRow> {
  const seen = await inspect(scope, workspace);
  if (seen.isGone) throw folderGone(workspace);
  const { untracked = [] } = seen;
  if (seen.head === head && seen.changed.length + seen.otherTips.length + untracked.length === 0) {
    if (base !== workspace.base) await holdHandOver(scope, { ...workspace, base });
    return scope.store.update("workspaces", workspace, { base, ...NOTHING_SAVED });
  }
  const commit = await commitAllFiles(scope, workspace, seen);
  // If the reset changes a .gitignore, it may delete files that are ignored now, so those are saved too.
  const changesRules = (await changedFiles(gitStoreOf(scope, workspace), commit, head)).some(isIgnoreFile);
  const files = [
    ...(await unwatchedFiles(scope, workspace, seen)),
    ...(changesRules ? await ignoredWork(scope, workspace, commit) : []),
  ];
  // After a task has closed, all its files are usually saved already, which spares the slow search for unsaved work.
  const isAllPinned = seen.nested.length + seen.otherTips.length + files.length === 0 && commit === workspace.lastPin;
  if (isAllPinned) await checkIsStored(scope, workspace, commit);
  else await rescueWorkspace(scope, workspace, await holdingsOf(scope, workspace, seen), reason, files);
  // Such a back end's reset would leave these for the next task to find.
  for (const each of backendOf(workspace).tracksByItself ? [...untracked, ...seen.nested] : [])
    rmSync(join(workspace.path, each), { recursive: true, force: true });
  return moveTo(scope, workspace, base, head);
}

/** Saves what the workspace holds, and puts it at `head`. Ignored files, such as build caches, stay. The caller has its lock. */
export async function startOver(
  scope: Scope,
  workspace: WorkspaceRow,
  base: string,
  head: string,
  reason: string,
): Promise<WorkspaceRow> {
  // On a host the inspection tells, which spares a round trip.
  if (workspace.host === null) await checkFolder(scope, workspace);
  return orElse(
    () => saveAndMove(scope, workspace, base, head, reason),
    async (error) => {
      await checkFolder(scope, workspace);
      const rebuilt = (await rebuild(scope, workspace, base, { reason, error })).workspace;
      return head === base ? rebuilt : moveTo(scope, rebuilt, base, head);
    },
  );
}

/** Moves a workspace's work, uncommitted files included, onto the target's tip. A conflict changes nothing. */
export function refreshWorkspace(scope: Scope, reference: string): Promise<Reset> {
  const name = localName(scope, reference);
  return withWorkspace(scope, reference, async (workspace) => {
    await checkFolder(scope, workspace);
    const { agentName } = workspace;
    const gitStore = gitStoreOf(scope, workspace);
    const [seen, tip] = await Promise.all([inspect(scope, workspace), startingPoint(scope, backendOf(workspace))]);
    if (await isAncestor(gitStore, tip, seen.head))
      return { workspace: await describeWorkspace(scope, workspace), rescue: null, changed: false };
    const refuse = (why: string): MusterError =>
      new MusterError("MergeConflictError", `The workspace of ${agentName} is left as it was: ${why}`, [
        // A person's own git in a clone would run whatever its agent's config names.
        workspace.isSandboxed || workspace.host !== null
          ? step("have its agent merge", `mu agent send ${agentName} 'Rebase your work onto the target'`)
          : step("merge by hand", `cd "$(mu workspace path ${agentName})"`),
        step("or start again, saving its work", `mu workspace recreate ${agentName} --force`),
      ]);
    if (seen.midwayFrom) throw refuse("it is in the middle of a rebase or merge");
    if (!backendOf(workspace).copiesEverything && seen.nested.length > 0)
      throw refuse(`it has changes inside ${listSome(seen.nested)}, which cannot be moved`);
    const moved = await rebaseWork(scope, workspace, tip, seen.head, await commitAllFiles(scope, workspace, seen));
    if ("conflicts" in moved) throw refuse(`its work conflicts with the target in ${listSome(moved.conflicts)}`);
    const untracked = new Set(seen.untracked);
    const arriving = untracked.size > 0 ? await changedFiles(gitStore, seen.head, moved.files) : [];
    const inTheWay = arriving.filter((path) => untracked.has(path));
    if (inTheWay.length > 0) throw refuse(`the target has ${listSome(inTheWay)}, which is untracked here`);
    const holdings = await holdingsOf(scope, workspace, seen);
    const lost = backendOf(workspace).tracksByItself ? [] : await unwatchedFiles(scope, workspace, seen);
    const rescue = await rescueWorkspace(scope, workspace, holdings, "its workspace was refreshed", lost);
    // Work that has yet to land comes along, and must not be taken for the next task's.
    const { lastPin, stoppedTaskId } = workspace;
    const comesAlong = lastPin !== null && handOverOfUnlanded(scope, workspace).commit !== lastPin;
    const safe = rescue ? `Its work is safe: mu workspace restore ${rescue.id}` : "It held no unsaved work";
    await (await backendAt(scope, workspace))
      .reset(projectOf(scope), workspace, moved, carriedIn(workspace))
      .catch(failedTo(`finish refreshing the workspace of ${agentName}`, ["workspace", "refresh", agentName], safe));
    const saved = comesAlong ? { lastHead: null } : { ...NOTHING_SAVED, lastTaskId: null, stoppedTaskId };
    const refreshed = scope.store.update("workspaces", workspace, { base: tip, setupChange: null, ...saved });
    await holdHandOver(scope, refreshed);
    logEvent(scope, "workspace.refreshed", `Refreshed the workspace of ${agentName}`, { agent: agentName });
    return { workspace: await describeWorkspace(scope, refreshed), rescue, changed: true };
  }).catch(failedInWorkspace(scope, name, `refresh the workspace of ${name}`, ["workspace", "refresh", name]));
}

async function checkHoldsNothing(scope: Scope, workspace: WorkspaceRow): Promise<void> {
  const { agentName } = workspace;
  const seen = await inspect(scope, workspace);
  if (!(await holdingsOf(scope, workspace, seen)).isUnsaved && !seen.untracked?.length) return;
  throw new MusterError("WorkspaceInUseError", `The workspace of ${agentName} holds work that is not on the target`, [
    step("see it", `mu diff ${agentName}`),
    step("go ahead, saving it first", `mu workspace recreate ${agentName} --force`),
  ]);
}

const RECREATED = "its workspace was recreated";

/** Saves all its files, deletes them, and checks it out afresh. */
async function makeAsNew(scope: Scope, workspace: WorkspaceRow, tip: string): Promise<Rebuilt> {
  const { path } = workspace;
  let rescue: Rescue | null = null;
  let emptied: WorkspaceRow;
  try {
    const seen = await inspect(scope, workspace);
    rescue = await rescueEverything(scope, workspace, await holdingsOf(scope, workspace, seen), RECREATED);
    await emptyFolder(scope, workspace.host, { path, kept: [".git", ".jj"] });
    emptied = scope.store.update("workspaces", await moveTo(scope, { ...workspace, setupChange: null }, tip), {
      lastTaskId: null,
    });
  } catch (error) {
    const rebuilt = await rebuild(scope, workspace, tip, { reason: RECREATED, error });
    return { ...rebuilt, rescue: rescue ?? rebuilt.rescue };
  }
  if (backendOf(emptied).copiesEverything) await backendOf(emptied).create(projectOf(scope), emptied);
  return { workspace: scope.store.update("workspaces", emptied, await prepareNew(scope, emptied)), rescue };
}

/** Makes a workspace as new, at the target's tip. */
export function recreateWorkspace(scope: Scope, reference: string, { force }: { force?: boolean }): Promise<Reset> {
  return withWorkspace(scope, reference, async (workspace) => {
    await checkFolder(scope, workspace);
    const { agentName } = workspace;
    const doing = `recreate the workspace of ${agentName}`;
    const again = ["workspace", "recreate", agentName];
    const untouched = failedInWorkspace(scope, agentName, doing, again);
    const tip = await startingPoint(scope, backendOf(workspace)).catch(untouched);
    if (!force) await checkHoldsNothing(scope, workspace).catch(untouched);
    const { workspace: fresh, rescue } = await makeAsNew(scope, workspace, tip).catch(
      failedTo(doing, [...again, "--force"], "Any work that has left its folder is listed by: mu workspace rescued"),
    );
    logEvent(scope, "workspace.recreated", `Recreated the workspace of ${agentName}`, { agent: agentName });
    return { workspace: await describeWorkspace(scope, fresh), rescue, changed: true };
  });
}
