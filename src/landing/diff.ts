import { MusterError, step } from "../base/errors";
import { didYouMean, plural } from "../base/text";
import { localName, type Scope } from "../context/context";
import { currentSubmission, type SubmissionRow, submissionsOf, unlandedSubmission } from "../tasks/submissions";
import { findTask, lookUpTask, type TaskRow, taskNames } from "../tasks/task";
import { changedFiles } from "../vcs/git";
import { git, type RepoLocation } from "../vcs/run";
import { commitAllFiles } from "../workspaces/commit-files";
import { failedInWorkspace } from "../workspaces/failures";
import { findWork } from "../workspaces/find-work";
import { handOverOfUnlanded } from "../workspaces/hand-over";
import { targetTip, upstreamOf } from "../workspaces/target";
import {
  gitStoreOf,
  inspect,
  lookUpWorkspace,
  sharesHistory,
  type WorkspaceRow,
  workspacesOf,
} from "../workspaces/workspace";
import { trimWork } from "./trim/trim";
import { holdsTask, projectGitStore, readHolding, workOf } from "./work";

export interface Diff {
  name: string;
  files: string[];
  diff: string;
}

interface Range {
  gitStore: RepoLocation;
  from: string;
  to: string;
}

/** The workspace for a name that is no task's. */
export function findWorkOwner(scope: Scope, name: string): WorkspaceRow {
  const workspace = lookUpWorkspace(scope, name);
  if (workspace) return workspace;
  const agents = workspacesOf(scope).map(({ agentName }) => agentName);
  const hint = didYouMean(name, [...agents, ...taskNames(scope)]);
  throw new MusterError("TaskNotFoundError", `${name} is neither a task nor an agent with a workspace${hint}`, [
    step("list the tasks", "mu task list"),
    step("list the workspaces", "mu workspace list"),
  ]);
}

/** All that an agent has yet to land. */
async function rangeOfAgent(scope: Scope, workspace: WorkspaceRow): Promise<Range> {
  const gitStore = gitStoreOf(scope, workspace);
  const [seen, tip] = await Promise.all([inspect(scope, workspace), targetTip(scope)]);
  const [files, upstream] = [await commitAllFiles(scope, workspace, seen), upstreamOf(workspace, tip)];
  const found = await findWork(scope, workspace, handOverOfUnlanded(scope, workspace), files, upstream);
  // Nothing lands from a plain copy, so nothing is held back either.
  const work = sharesHistory(workspace) ? (await trimWork(scope, workspace, seen, found, upstream)).work : found;
  return { gitStore, from: work.base, to: work.commit };
}

async function rangeOfSubmission(scope: Scope, submission: SubmissionRow): Promise<Range> {
  const { state, landedFrom, landedTo } = submission;
  const gitStore = projectGitStore(scope);
  if (state === "landed" && landedFrom && landedTo) return { gitStore, from: landedFrom, to: landedTo };
  const { base, commit } = await workOf(scope, submission);
  return { gitStore, from: base, to: commit };
}

function findSubmission(scope: Scope, task: TaskRow, number: number): SubmissionRow {
  const all = submissionsOf(scope, task);
  const submission = all.find((each) => each.number === number);
  if (submission) return submission;
  throw new MusterError(
    "TaskNotFoundError",
    `${task.name} has ${plural(all.length, "submission")}, and no number ${number}`,
    [step("see them", `mu task show ${task.name}`)],
  );
}

/** What a close would hand in now, or else what was last saved. */
async function rangeOfTask(scope: Scope, task: TaskRow): Promise<Range | undefined> {
  const workspace = task.ownerName === null ? undefined : lookUpWorkspace(scope, task.ownerName);
  if (workspace && !sharesHistory(workspace)) return rangeOfAgent(scope, workspace);
  const inHand = task.status === "IN_PROGRESS" && workspace;
  if (inHand && holdsTask(scope, workspace, task)) {
    const { work } = await readHolding(scope, workspace, task);
    if (work) return { gitStore: gitStoreOf(scope, workspace), from: work.base, to: work.commit };
    if (workspace.lastTaskId === task.id) return undefined;
  }
  const submission = (inHand ? unlandedSubmission : currentSubmission)(scope, task);
  return submission && rangeOfSubmission(scope, submission);
}

function rangeOf(scope: Scope, name: string, number: number | undefined): Promise<Range | undefined> {
  if (number !== undefined) return rangeOfSubmission(scope, findSubmission(scope, findTask(scope, name), number));
  const task = lookUpTask(scope, name);
  return task ? rangeOfTask(scope, task) : rangeOfAgent(scope, findWorkOwner(scope, name));
}

export interface DiffOptions {
  stat?: boolean;
  /** One of a task's submissions. */
  number?: number;
}

/** A diff, with the two commits that it is between. There are none when nothing has been done. */
export async function readDiff(
  scope: Scope,
  reference: string,
  { stat, number }: DiffOptions,
): Promise<Diff & { range?: Range }> {
  const name = localName(scope, reference);
  const task = lookUpTask(scope, name);
  const failed = failedInWorkspace(scope, task ? task.ownerName : name, `show the work of ${name}`, ["diff", name]);
  const range = await rangeOf(scope, name, number).catch(failed);
  if (!range) return { name, files: [], diff: "" };
  const { gitStore, from, to } = range;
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
  const [files, diff] = await Promise.all([changedFiles(gitStore, from, to), git(gitStore, args)]).catch(failed);
  return { name, files, diff, range };
}

/** A task's work, or all that an agent has done and the target lacks, uncommitted files included. */
export async function diffOf(scope: Scope, reference: string, options: DiffOptions): Promise<Diff> {
  const { name, files, diff } = await readDiff(scope, reference, options);
  return { name, files, diff };
}
