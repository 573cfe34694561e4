import { MusterError, step } from "../base/errors";
import { didYouMean } from "../base/text";
import { localName, type Scope } from "../context/context";
import { lookUpTask, type TaskRow } from "../tasks/task";
import { backendsFor } from "../vcs/backends";
import { changedFiles } from "../vcs/git";
import { git, type Place } from "../vcs/run";
import { netBase } from "../workspaces/rebase";
import { snapshot } from "../workspaces/snapshot";
import { newCommits, targetTip, upstreamOf } from "../workspaces/target";
import { inspect, lookUpWorkspace, projectOf, storeOf, type WorkspaceRow, workspacesOf } from "../workspaces/workspace";

export interface Diff {
  name: string;
  files: string[];
  diff: string;
}

interface Range {
  store: Place;
  from: string;
  to: string;
}

/** The workspace for a name that is no task's. */
export function findWorkOwner(scope: Scope, name: string): WorkspaceRow {
  const workspace = lookUpWorkspace(scope, name);
  if (workspace) return workspace;
  const tasks = scope.store.column<string>("SELECT name FROM tasks WHERE workstream_id = ?", scope.workstream.id);
  const hint = didYouMean(
    name,
    workspacesOf(scope)
      .map(({ agentName }) => agentName)
      .concat(tasks),
  );
  throw new MusterError("TaskNotFoundError", `${name} is neither a task nor an agent with a workspace${hint}`, [
    step("list the tasks", "mu task list"),
    step("list the workspaces", "mu workspace list"),
  ]);
}

/** For a task, what earlier tasks pinned there is left out. For an agent, only what has landed is. */
async function rangeInWorkspace(scope: Scope, workspace: WorkspaceRow, task?: TaskRow): Promise<Range> {
  const store = storeOf(scope, workspace);
  const [seen, tip] = await Promise.all([inspect(scope, workspace), targetTip(scope)]);
  const [commit, upstream, { lastPin }] = [
    await snapshot(scope, workspace, seen),
    upstreamOf(workspace, tip),
    workspace,
  ];
  if ((await newCommits(scope, store, upstream, commit)).length === 0) return { store, from: commit, to: commit };
  const isEarlier =
    lastPin &&
    ((task && workspace.lastTaskId !== task.id) || (await newCommits(scope, store, upstream, lastPin)).length === 0);
  const from =
    isEarlier && lastPin === commit
      ? commit
      : await netBase(store, upstream, { commit, prior: isEarlier ? lastPin : null });
  return { store, from: from ?? upstream, to: commit };
}

async function rangeOfTask(scope: Scope, task: TaskRow): Promise<Range | undefined> {
  const { workCommit: commit, workPrior: prior, landedFrom, landedTo } = task;
  const workspace = task.ownerName === null ? undefined : lookUpWorkspace(scope, task.ownerName);
  if (workspace && (task.status === "IN_PROGRESS" || workspace.backend === "none"))
    return rangeInWorkspace(scope, workspace, task);
  if (!commit) return undefined;
  const store = backendsFor(projectOf(scope))[0].store(projectOf(scope));
  if (task.landing === "landed" && landedFrom && landedTo) return { store, from: landedFrom, to: landedTo };
  return {
    store,
    from: (await netBase(store, (await targetTip(scope)) ?? "HEAD", { commit, prior })) ?? commit,
    to: commit,
  };
}

/** A task's work, or all that an agent has done and the target lacks, uncommitted files included. */
export async function diffOf(scope: Scope, reference: string, { stat }: { stat?: boolean }): Promise<Diff> {
  const name = localName(scope, reference);
  const task = lookUpTask(scope, name);
  const range = await (task ? rangeOfTask(scope, task) : rangeInWorkspace(scope, findWorkOwner(scope, name)));
  if (!range) return { name, files: [], diff: "" };
  const { store, from, to } = range;
  const args = [
    "-c",
    "core.quotePath=false",
    "diff-tree",
    "-r",
    "--find-renames",
    stat ? "--stat" : "--patch",
    from,
    to,
  ];
  const [files, diff] = await Promise.all([changedFiles(store, from, to), git(store, args)]);
  return { name, files, diff };
}
