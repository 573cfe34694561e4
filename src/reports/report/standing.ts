import type { NextStep } from "../../base/errors";
import { groupBy } from "../../base/list";
import type { Scope } from "../../context/context";
import { allEdges } from "../../tasks/edges";
import { neighboursIn, reach } from "../../tasks/graph";
import { type Flag, type Review, scrutinyOf } from "../../tasks/reviews";
import { heldBackIn, type SubmissionRow } from "../../tasks/submissions";
import { type TaskRow, tasksWhere } from "../../tasks/task";
import { type Facts, muStep, type Outcome, outcomeOf, REASONS } from "./outcome";

/** What has become of a task, and what to do about it. */
export interface Standing {
  name: string;
  title: string;
  outcome: Outcome;
  /** A sentence. Any further lines are quoted, as from the gate. Null where the outcome says it all. */
  why: string | null;
  /** Whether it gets no further until a person acts. One whose outcome is `needs_person` never does. */
  waitsForPerson: boolean;
  /** For one that waits for a person: the tasks that cannot start until then, nearest first. */
  stuckBehind: string[];
  /** Those of all its submissions, oldest first. */
  reviews: Review[];
  flags: Flag[];
  /** Leftovers that were saved with its work, and do not land. */
  heldBack: string[];
  nextSteps: NextStep[];
}

const isSettled = ({ status, landing }: TaskRow): boolean => status === "CLOSED" && landing !== "pending";

/** What landed keeps its flags, and of the rest only the latest work matters. */
export const countingSubmissions = (submissions: SubmissionRow[]): SubmissionRow[] =>
  submissions.filter(({ state, isCurrent }) => state === "landed" || (isCurrent && state !== "withdrawn"));

function standingOf(facts: Facts, findStuck: () => string[]): Standing {
  const { scope, task, submissions } = facts;
  const { name, title } = task;
  const outcome = outcomeOf(facts);
  const { why, waitsForPerson = false, nextSteps = [] } = REASONS[outcome](facts);
  const stuckBehind = waitsForPerson || outcome === "dropped" ? findStuck() : [];
  const [firstStuck] = stuckBehind;
  if (outcome === "dropped" && firstStuck)
    nextSteps.push(
      muStep("take it up again", "task", "open", name),
      muStep("or go on without it", "task", "unblock", firstStuck, "--by", name),
    );
  const counting = countingSubmissions(submissions);
  const heldBack = counting.slice(-1).flatMap(heldBackIn);
  if (heldBack.length > 0 && task.status === "CLOSED")
    nextSteps.push(muStep("land what was held back", "land", name, "--held-back"));
  return {
    name,
    title,
    outcome,
    why,
    waitsForPerson: waitsForPerson || firstStuck !== undefined,
    stuckBehind,
    reviews: submissions.flatMap((each) => scrutinyOf(scope, each).reviews),
    flags: counting.flatMap((each) => scrutinyOf(scope, each).flags),
    heldBack,
    nextSteps,
  };
}

export interface TaskReading {
  task: TaskRow;
  submissions: SubmissionRow[];
  standing: Standing;
}

/** Every task of the workstream, oldest first. */
export function readStandings(scope: Scope, hasRun: boolean): TaskReading[] {
  const { store, workstream } = scope;
  return store.read(() => {
    const tasks = new Map(tasksWhere(scope, "true ORDER BY id").map((task) => [task.id, task]));
    const rowsOf = (ids: number[]): TaskRow[] => ids.flatMap((id) => tasks.get(id) ?? []);
    const edges = allEdges(scope);
    const blockers = neighboursIn(edges, "up");
    const dependents = neighboursIn(
      edges.filter(({ taskId }) => tasks.get(taskId)?.status === "OPEN"),
      "down",
    );
    const stuckBehind = (id: number): string[] =>
      rowsOf([...reach(id, dependents).keys()].slice(1)).map(({ name }) => name);
    const all = store.all<SubmissionRow>(
      "SELECT * FROM submissions WHERE workstream_id = ? ORDER BY id",
      workstream.id,
    );
    const byTask = groupBy(all, ({ taskId }) => taskId);
    return [...tasks.values()].map((task) => {
      const submissions = byTask.get(task.id) ?? [];
      const awaited = rowsOf(blockers(task.id)).filter((blocker) => !isSettled(blocker));
      const standing = standingOf({ scope, task, submissions, awaited, hasRun }, () => stuckBehind(task.id));
      return { task, submissions, standing };
    });
  });
}
