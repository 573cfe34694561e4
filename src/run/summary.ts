import { tokensSince } from "../agents/tokens";
import { type NextStep, step } from "../base/errors";
import { excerpt } from "../base/text";
import { pendingTasks } from "../landing/select";
import type { Attention } from "../reports/attention";
import { notesOf } from "../tasks/notes";
import type { TaskRow } from "../tasks/task";
import { commandToGoOn } from "../workstreams/stored-run";
import type { Run } from "./run-state";

export interface RunSummary {
  workstreamName: string;
  /** `in_progress` is the end of a single round that left agents at work. */
  outcome: "done" | "in_progress" | "needs_person" | "timed_out" | "interrupted";
  /** The tasks that this run landed. */
  landed: string[];
  failed: { name: string; attempts: number; reason: string }[];
  /** The closed tasks whose work has not landed. */
  unlanded: string[];
  /** The tasks that were closed during this run and changed nothing, with what their owners gave as evidence. */
  unchanged: { name: string; evidence: string | null }[];
  counts: { tasks: number; closed: number };
  attention: Attention[];
  seconds: number;
  /** Null when no agent's CLI recorded any. */
  tokens: number | null;
  isOverBudget: boolean;
  nextSteps: NextStep[];
}

export function countTasks({ scope }: Run): RunSummary["counts"] {
  const count = (statuses: string): number =>
    scope.store.number(
      `SELECT count(*) FROM tasks WHERE workstream_id = ? AND status IN (${statuses})`,
      scope.workstream.id,
    );
  return { tasks: count("'OPEN', 'IN_PROGRESS', 'CLOSED'"), closed: count("'CLOSED'") };
}

function nextStepsAfter(
  { scope }: Run,
  { outcome, failed, unlanded, attention }: Omit<RunSummary, "nextSteps">,
): NextStep[] {
  if (outcome === "done") return [step("see what happened", "mu log"), step("clean up", "mu workstream destroy --yes")];
  return [
    ...attention
      .filter(({ kind }) => kind !== "failed_task")
      .slice(0, 5)
      .map(({ message, command }) => step(message, command)),
    ...failed
      .slice(0, 3)
      .flatMap(({ name }) => [
        step(`see why ${name} failed`, `mu task show ${name}`),
        step("give it new attempts", `mu task open ${name}`),
      ]),
    ...(failed.some(({ reason }) => reason.includes("The gate failed"))
      ? [step("if the gate itself is wrong", "mu workstream set --gate <command>")]
      : []),
    ...(unlanded.length > 0 && outcome === "needs_person"
      ? [step("review", `mu diff ${unlanded[0]}`), step("land", "mu land")]
      : []),
    step("see how things stand", "mu state"),
    step("go on", commandToGoOn(scope)),
  ];
}

const UNCHANGED = `SELECT name, evidence FROM tasks WHERE workstream_id = ? AND status = 'CLOSED' AND NOT is_group
  AND work_commit IS NULL AND name IN
  (SELECT data ->> 'task' FROM log WHERE workstream_id = ? AND seq > ? AND type = 'task.closed') ORDER BY id`;

export function summarize(
  run: Run,
  outcome: RunSummary["outcome"],
  firstSeq: number,
  attention: Attention[],
): RunSummary {
  const { scope, startedAt, isOverBudget } = run;
  const { store, workstream } = scope;
  const landedSql =
    "SELECT DISTINCT data ->> 'task' FROM log WHERE workstream_id = ? AND seq > ? AND type = 'work.landed' AND data ->> 'task' IS NOT NULL";
  const exhausted = store.all<TaskRow>(
    "SELECT * FROM tasks WHERE workstream_id = ? AND status = 'OPEN' AND (needs_person IS NOT NULL OR attempts >= ?) ORDER BY id",
    workstream.id,
    run.mostAttempts,
  );
  const lastSetback = (task: TaskRow): string | undefined =>
    notesOf(scope, task)
      .findLast(({ content }) => content.startsWith("Reopened"))
      ?.content.replace(/^Reopened, because /, "");
  const reasonFor = (task: TaskRow): string =>
    excerpt((!task.givenUp && task.needsPerson) || lastSetback(task) || "", 400);
  const unlanded = pendingTasks(scope).map(({ name }) => name);
  const blocked = [...run.blocked]
    .filter(([name]) => unlanded.includes(name))
    .map(
      ([name, { why }]): Attention => ({
        kind: "blocked_landing",
        name,
        message: `${name}: ${excerpt(why, 400)}`,
        command: `mu land ${name}`,
      }),
    );
  const summary = {
    workstreamName: workstream.name,
    outcome,
    landed: store.column<string>(landedSql, workstream.id, firstSeq),
    failed: exhausted.map((task) => ({ name: task.name, attempts: task.attempts, reason: reasonFor(task) })),
    unlanded,
    unchanged: store.all<RunSummary["unchanged"][number]>(UNCHANGED, workstream.id, workstream.id, firstSeq),
    counts: countTasks(run),
    attention: [...attention, ...blocked],
    seconds: (scope.now() - startedAt) / 1000,
    tokens: tokensSince(scope, startedAt) ?? null,
    isOverBudget,
  };
  return { ...summary, nextSteps: nextStepsAfter(run, summary) };
}
