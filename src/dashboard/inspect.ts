import { lookUpAgent } from "../agents/agent";
import { observeAgent } from "../agents/observe";
import { readAgent } from "../agents/terminal";
import { MusterError } from "../base/errors";
import { pause } from "../base/time";
import type { Scope } from "../context/context";
import { latestSeq } from "../journal/log";
import { diffOf } from "../landing/diff";
import { blockersOf, type Neighbour, toNeighbour } from "../tasks/edges";
import { type Note, notesOf } from "../tasks/notes";
import { type ReviewedSubmission, reviewedSubmissionsOf } from "../tasks/reviews";
import { lookUpTask, type Task, toTask } from "../tasks/task";
import { graphVersion } from "./board";
import { repeat } from "./repeat";

export interface TaskDetail {
  task: Task;
  blockers: Neighbour[];
  notes: Note[];
  submissions: ReviewedSubmission[];
  diff: string[];
}

/** What is shown of the selected agent or task. */
export type Detail = { pane: string[] } | TaskDetail;

const MOST = { notes: 30, diffCharacters: 100_000, deadPaneLines: 100 };
// A key that is held down passes over many rows, and none of them is worth a process.
const SETTLE_MS = 60;
const PANE_MS = { between: 700, untilAtRest: 5000 };
const DIFF_MS = 10_000;

/** Gives the reason in place of the lines, when mu can name one. */
const orWhyNot = (lines: Promise<string[]>): Promise<string[]> =>
  lines.catch((error) => (error instanceof MusterError ? [error.message] : Promise.reject(error)));

async function readPane(scope: Scope, name: string): Promise<string[]> {
  const agent = lookUpAgent(scope, name);
  if (!agent) return [];
  const { screen, why, agent: found } = await observeAgent(scope, agent);
  if (screen) return screen.lines.slice(0, screen.lines.findLastIndex(Boolean) + 1);
  if (found.status !== "terminated") return [why];
  return (await readAgent(scope, name, MOST.deadPaneLines)).scrollback.split("\n");
}

/**
 * Shows the agent's pane until the scope's signal. Each look costs a process, so a pane at rest is looked at only
 * after an event, or once `lastSeen`, its screen in the look at the whole crew, has changed.
 */
export async function followPane(
  scope: Scope,
  name: string,
  lastSeen: () => string | undefined,
  show: (detail: Detail) => void,
): Promise<void> {
  let shown = { text: "", at: 0 };
  let lastNews = "";
  await pause(SETTLE_MS);
  await repeat(scope, PANE_MS.between, async () => {
    const news = `${latestSeq(scope)} ${lastSeen()}`;
    if (news === lastNews && Date.now() - shown.at > PANE_MS.untilAtRest) return;
    lastNews = news;
    const pane = await orWhyNot(readPane(scope, name));
    if (pane.join("\n") === shown.text) return;
    shown = { text: pane.join("\n"), at: Date.now() };
    show({ pane });
  });
}

async function readDiff(scope: Scope, name: string): Promise<string[]> {
  const { diff } = await diffOf(scope, name, {});
  const rest = diff.length > MOST.diffCharacters ? [`… For the rest: mu diff ${name}`] : [];
  return diff ? [...diff.slice(0, MOST.diffCharacters).trimEnd().split("\n"), ...rest] : [];
}

/** Shows the task until the scope's signal. Its diff needs git, so the rest is shown first. */
export async function followTask(scope: Scope, name: string, show: (detail: Detail) => void): Promise<void> {
  let version = -1;
  let diff: string[] = [];
  let lastDiff = { taskUpdatedAt: 0, workCommit: null as string | null, at: 0 };
  await pause(SETTLE_MS);
  await repeat(scope, DIFF_MS, async () => {
    const row = lookUpTask(scope, name);
    if (!row) return;
    const isDiffDue =
      row.updatedAt !== lastDiff.taskUpdatedAt ||
      row.workCommit !== lastDiff.workCommit ||
      (row.status === "IN_PROGRESS" && Date.now() - lastDiff.at >= DIFF_MS);
    if (!isDiffDue && version === graphVersion(scope)) return;
    version = graphVersion(scope);
    const facts = {
      task: toTask(scope, row),
      blockers: blockersOf(scope, row).map(toNeighbour),
      notes: notesOf(scope, row, { tail: MOST.notes }),
      submissions: reviewedSubmissionsOf(scope, row),
    };
    show({ ...facts, diff });
    if (!isDiffDue) return;
    lastDiff = { taskUpdatedAt: row.updatedAt, workCommit: row.workCommit, at: Date.now() };
    diff = await orWhyNot(readDiff(scope, name));
    show({ ...facts, diff });
  });
}
