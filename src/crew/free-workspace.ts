import { existsSync } from "node:fs";
import { plural } from "../base/text";
import { localName, type Scope } from "../context/context";
import { readEvents } from "../journal/log";
import { saveClaims } from "../landing/drafts";
import { runningAgent } from "../messages/post";
import { describeWorkspace } from "../workspaces/describe";
import { type Removal, removeWorkspace, strayFolders } from "../workspaces/remove";
import { rescueStrayFolder } from "../workspaces/rescue";
import { targetTip } from "../workspaces/target";
import { lookUpWorkspace, sharesHistory, workspacesOf } from "../workspaces/workspace";

export async function freeWorkspace(
  scope: Scope,
  reference: string,
  { commit }: { commit?: boolean },
): Promise<Removal & { changed: boolean }> {
  const agentName = localName(scope, reference);
  const stray = strayFolders(scope).find((each) => each.agentName === agentName);
  if (stray)
    return { agentName, rescue: rescueStrayFolder(scope, agentName, stray.path), keptBranch: null, changed: true };
  const wasFreed = (): boolean => readEvents(scope, ["workspace.freed"]).some(({ data }) => data.agent === agentName);
  if (!lookUpWorkspace(scope, agentName) && wasFreed())
    return { agentName, rescue: null, keptBranch: null, changed: false };
  await saveClaims(scope, agentName, "its workspace was freed");
  const removal = await removeWorkspace(scope, agentName, "its workspace was freed", commit);
  if (runningAgent(scope, agentName))
    scope.warn(`${agentName} still runs, in a folder that is now gone. End it with: mu agent close ${agentName}`);
  return { ...removal, changed: true };
}

export interface OrphanWorkspace {
  agentName: string;
  path: string;
  reason: string;
}

/** The workspaces that no running agent has, and the folders that no workspace has. */
export function findOrphanWorkspaces(scope: Scope): OrphanWorkspace[] {
  const known = workspacesOf(scope).flatMap(({ agentName, path, host }) => {
    if (host === null && !existsSync(path)) return { agentName, path, reason: "its folder is gone" };
    return runningAgent(scope, agentName) ? [] : { agentName, path, reason: "no agent of that name is running" };
  });
  return [...known, ...strayFolders(scope).map((each) => ({ ...each, reason: "the database has no such workspace" }))];
}

export async function warnIfStale(scope: Scope, agentName: string): Promise<void> {
  const workspace = lookUpWorkspace(scope, agentName);
  if (!workspace || !sharesHistory(workspace)) return;
  // This is only advice, so a failure of the VCS must not fail the claim.
  const tip = await targetTip(scope).catch(() => undefined);
  if (!tip || tip === workspace.base) return;
  const { behind } = await describeWorkspace(scope, workspace);
  if (behind)
    scope.warn(
      `The workspace of ${agentName} is stale, ${plural(behind, "commit")} behind ${scope.workstream.target}. Update it with: mu workspace refresh ${agentName}`,
    );
}
