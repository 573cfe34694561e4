import { excerpt, lastLines, listSome, plural } from "../base/text";
import { lockPath, refsOf, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import type { LandingSubject } from "../journal/events";
import { isLocked } from "../store/lock";
import { closeFinishedGroups } from "../tasks/groups";
import { noteSetback } from "../tasks/notes";
import { moveSubmission } from "../tasks/submission-transitions";
import { IS_ON_ITS_WAY, reloadSubmission, type SubmissionRow } from "../tasks/submissions";
import { type TaskRow, taskById } from "../tasks/task";
import { moveTask } from "../tasks/transitions";
import { changedFiles, isAncestor, listCommits, setRef } from "../vcs/git";
import { followRewrite } from "../workspaces/held-commits";
import { type Destination, findDestination, type Landing, tipOf } from "./attempt";
import { projectGitStore } from "./work";

export const hasLanded = ({ outcome }: Landing): boolean => outcome === "landed" || outcome === "empty";

/** However it was rewritten on its way, a workspace that holds this commit is not ahead of the target by it. */
export const markLanded = (scope: Scope, commit: string): Promise<void> =>
  setRef(projectGitStore(scope), refsOf(scope, "landed", commit), commit);

export async function markSubmissionLanded(scope: Scope, { commitId, source }: SubmissionRow): Promise<void> {
  const commits = await followRewrite(scope, projectGitStore(scope), source ? [commitId, source] : [commitId]);
  for (const commit of commits) await markLanded(scope, commit);
}

export function logLanding(
  scope: Scope,
  { name, outcome, commits, files, output }: Landing,
  data: LandingSubject,
): void {
  const summaries = {
    landed: `Landed ${name}: ${plural(commits.length, "commit")}`,
    empty: `${name} had nothing new to land`,
    gate_failed: `${name} failed the gate`,
  };
  const summary =
    outcome === "conflict" || outcome === "blocked" ? `${name}: ${excerpt(output, 200)}` : summaries[outcome];
  logEvent(scope, `work.${outcome}`, summary, { ...data, commits, files: files.slice(0, 100) });
}

/** A run tries a blocked landing again and again, which is worth one entry. */
const wasBlockedBefore = ({ store, workstream }: Scope, { name }: TaskRow): boolean =>
  store.column<string>(
    "SELECT type FROM log WHERE workstream_id = ? AND type LIKE 'work.%' AND data ->> 'task' = ? ORDER BY seq DESC LIMIT 1",
    ...[workstream.id, name],
  )[0] === "work.blocked";

function sendBack(scope: Scope, to: Destination, task: TaskRow, submission: SubmissionRow, landing: Landing): void {
  const isConflict = landing.outcome === "conflict";
  const reason = isConflict
    ? `it conflicts with ${to.name} in ${listSome(landing.files)}`
    : `the gate failed: ${excerpt(lastLines(landing.output, 3), 300)}`;
  moveSubmission(scope, submission, "fail", { reason });
  moveTask(scope, task, "work failed");
  // A run has more attempts to make, and says so itself when they are used up.
  if (!isLocked(lockPath(scope, "run")))
    logEvent(scope, "task.failed", `${task.name} is open again, because its work did not land`, { task: task.name });
  const cause = isConflict ? " " : ` The gate failed on it, merged with ${to.name}:\n`;
  noteSetback(scope, task, `its work did not land.${cause}${landing.output}`, isConflict ? "setback" : "gate_failure");
}

/** Records what came of a submission's turn. Gives false, and records nothing, if it was withdrawn meanwhile. */
export async function recordVerdict(
  scope: Scope,
  to: Destination,
  submission: SubmissionRow,
  landing: Landing,
): Promise<boolean> {
  if (hasLanded(landing)) await markSubmissionLanded(scope, submission);
  return act(scope, () => {
    const task = taskById(scope, submission.taskId);
    if (!task || reloadSubmission(scope, submission).state !== "gating") return false;
    const { outcome, commits, output } = landing;
    if (outcome !== "blocked" || !wasBlockedBefore(scope, task))
      logLanding(scope, landing, { task: task.name, number: submission.number });
    if (outcome === "blocked") moveSubmission(scope, submission, "wait", { reason: excerpt(output, 300) });
    else if (!hasLanded(landing)) sendBack(scope, to, task, submission, landing);
    else {
      const reason = outcome === "empty" ? `${to.name} had it already` : null;
      moveSubmission(scope, submission, "land", { landedCommits: JSON.stringify(commits), reason });
      closeFinishedGroups(scope, task);
    }
    return true;
  });
}

export const gatingSubmissions = ({ store }: Pick<Scope, "store">): SubmissionRow[] =>
  store.all(`SELECT * FROM submissions WHERE ${IS_ON_ITS_WAY} AND state = 'gating'`);

/** Finishes the landings that were killed or that failed part way, and gives those that had moved the target. The caller holds the landing lock. */
export async function finishAbandoned(scope: Scope): Promise<Landing[]> {
  const finished: Landing[] = [];
  for (const submission of gatingSubmissions(scope).filter(
    ({ workstreamId }) => workstreamId === scope.workstream.id,
  )) {
    const { landedFrom: from, landedTo: next } = submission;
    const to = from && next ? await findDestination(scope) : undefined;
    if (to && from && next && (await isAncestor(to.gitStore, next, await tipOf(to)))) {
      await to.target.finishMove?.(to.project, from, next);
      const commits = (await listCommits(to.gitStore, [`${from}..${next}`])).map(({ id }) => id);
      const name = taskById(scope, submission.taskId)?.name ?? "";
      const landing: Landing = {
        name,
        outcome: "landed",
        commits,
        files: await changedFiles(to.gitStore, from, next),
        output: "",
      };
      if (await recordVerdict(scope, to, submission, landing)) finished.push(landing);
    }
    scope.store.write(() => {
      if (reloadSubmission(scope, submission).state === "gating") moveSubmission(scope, submission, "wait");
    });
  }
  return finished;
}
