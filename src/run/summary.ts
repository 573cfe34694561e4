import { tokensSince } from "../agents/tokens";
import { type NextStep, step } from "../base/errors";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import type { RunOutcome } from "../journal/events";
import { readEvents } from "../journal/log";
import { pendingTasks } from "../landing/select";
import type { PullStatus } from "../pulls/status";
import { type Attention, about } from "../reports/attention";
import { findRedTarget, type RedTarget } from "../reports/landing-queue";
import { isFlagged } from "../reports/report/sections";
import { readStandings, type Standing } from "../reports/report/standing";
import { disputeOver } from "../reports/reviews";
import { countByStatus } from "../tasks/counts";
import { failedTasks } from "../tasks/held-up";
import { lastNoteOfKind } from "../tasks/notes";
import { type Flag, scrutinyOf, submissionsInReview } from "../tasks/reviews";
import { currentSubmission } from "../tasks/submissions";
import { lookUpTask, type TaskRow } from "../tasks/task";
import { commandToGoOn } from "../workstreams/stored-run";
import type { Run } from "./run-state";

export interface RunSummary {
  workstreamName: string;
  outcome: RunOutcome;
  redTarget: RedTarget | null;
  /** Whether the gate both failed and passed on the same files during this run. */
  isGateFlaky: boolean;
  /** The tasks that this run landed. */
  landed: string[];
  failed: { name: string; attempts: number; reason: string }[];
  /** The closed tasks whose work has not landed. */
  unlanded: string[];
  /** Those of them whose work lacks an approval. */
  inReview: string[];
  /** The tasks that this run landed or left waiting, whose work may have made the gate easier to pass. */
  flagged: { name: string; flags: Flag[] }[];
  /** The tasks that were closed during this run and changed nothing, with what their owners gave as evidence. */
  unchanged: { name: string; evidence: string | null }[];
  /** The tasks that wait for a person, and those that this run landed or left waiting with a flag, as `mu report` has them. */
  toLookAt: Standing[];
  counts: { tasks: number; closed: number };
  attention: Attention[];
  seconds: number;
  /** Null when no agent's CLI recorded any. */
  tokens: number | null;
  isOverBudget: boolean;
  /** Null without `--pr`, and when there was nothing to propose. */
  pullRequest: PullStatus | null;
  nextSteps: NextStep[];
}

export function countTasks({ scope }: Run): RunSummary["counts"] {
  const { OPEN, IN_PROGRESS, CLOSED } = countByStatus(scope);
  return { tasks: OPEN + IN_PROGRESS + CLOSED, closed: CLOSED };
}

function nextStepsAfter(
  { scope }: Run,
  { outcome, redTarget, failed, unlanded, inReview, attention, pullRequest }: Omit<RunSummary, "nextSteps">,
  hasGateFailed: boolean,
): NextStep[] {
  if (outcome === "done" && pullRequest?.state === "open")
    return [step("see what happened", "mu report"), step("answer reviews until it is merged", "mu run --pr --follow")];
  if (outcome === "done")
    return [step("see what happened", "mu report"), step("clean up", "mu workstream destroy --yes")];
  const toReview = unlanded.filter((name) => !redTarget?.held.includes(name) && !inReview.includes(name));
  return [
    ...(pullRequest?.stuck.length ? pullRequest.nextSteps : []),
    ...(redTarget ? [step(`mend ${redTarget.name} so that it passes, and then`, commandToGoOn(scope))] : []),
    ...attention
      .filter(({ kind }) => kind !== "failed_task")
      .slice(0, 5)
      .map(({ message, command }) => step(message, command)),
    ...inReview.slice(0, 1).map((name) => step("read what waits for approval", `mu diff ${name}`)),
    ...failed
      .slice(0, 3)
      .flatMap(({ name }) => [
        step(`see why ${name} failed`, `mu task show ${name}`),
        step("give it new attempts", `mu task open ${name}`),
        ...(disputeOver(scope, lookUpTask(scope, name))
          ? [step("or overrule the review", `mu task approve ${name}`)]
          : []),
      ]),
    ...(hasGateFailed || redTarget ? [step("if the gate itself is wrong", "mu workstream set --gate <command>")] : []),
    ...(toReview.length > 0 && outcome === "needs_person"
      ? [step("review", `mu diff ${toReview[0]}`), step("land", "mu land")]
      : []),
    step("see what happened", "mu report"),
    step("see how things stand", "mu state"),
    step("go on", commandToGoOn(scope)),
  ];
}

/** The names of the tasks that such an event has named since the run began. */
function tasksNamedBy(scope: Scope, type: "work.landed" | "task.closed", firstSeq: number): string[] {
  return [...new Set(readEvents(scope, [type], firstSeq).flatMap(({ data }) => data.task ?? []))];
}

function closedUnchanged(scope: Scope, firstSeq: number): RunSummary["unchanged"] {
  return tasksNamedBy(scope, "task.closed", firstSeq)
    .flatMap((name) => lookUpTask(scope, name) ?? [])
    .filter(({ status, isGroup, workCommit }) => status === "CLOSED" && !isGroup && workCommit === null)
    .sort((a, b) => a.id - b.id)
    .map(({ name, evidence }) => ({ name, evidence }));
}

/** An agent that gave the task up has said why. When the attempts ran out, the last setback is the reason. */
function explainFailure(scope: Scope, task: TaskRow): { task: TaskRow; reason: string; isGate: boolean } {
  if (task.needsPerson && !task.givenUp) return { task, reason: task.needsPerson, isGate: false };
  const dispute = disputeOver(scope, task);
  if (dispute) return { task, reason: dispute.words, isGate: false };
  const setback = lastNoteOfKind(scope, task, "setback", "gate_failure");
  return { task, reason: setback?.reason ?? "", isGate: setback?.kind === "gate_failure" };
}

function flaggedAmong(scope: Scope, names: string[]): RunSummary["flagged"] {
  return [...new Set(names)].flatMap((name) => {
    const task = lookUpTask(scope, name);
    const submission = task && currentSubmission(scope, task);
    const flags = submission ? scrutinyOf(scope, submission).flags : [];
    return flags.length > 0 ? { name, flags } : [];
  });
}

export function summarize(run: Run, outcome: RunOutcome, firstSeq: number, attention: Attention[]): RunSummary {
  const { scope, startedAt, isOverBudget } = run;
  const failures = failedTasks(scope, run.mostAttempts).map((task) => explainFailure(scope, task));
  const unlanded = pendingTasks(scope).map(({ name }) => name);
  const redTarget = findRedTarget(scope, startedAt);
  const blocked = [...run.landings.blocked]
    .filter(([name, { isHeld }]) => unlanded.includes(name) && !(isHeld && redTarget))
    .map(([name, { why }]) => about("blocked_landing", name, `${name}: ${excerpt(why, 400)}`, `mu land ${name}`));
  // The next run tries a refused log-in again by itself.
  const afterRun = (item: Attention): Attention => (item.trouble ? { ...item, command: commandToGoOn(scope) } : item);
  const landed = tasksNamedBy(scope, "work.landed", firstSeq);
  // A run that was only stopped will take its own next steps when it goes on.
  const standings = readStandings(scope, outcome !== "needs_person").map(({ standing }) => standing);
  const summary = {
    workstreamName: scope.workstream.name,
    outcome,
    redTarget,
    isGateFlaky: readEvents(scope, ["gate.flaky"], firstSeq).length > 0,
    landed,
    failed: failures.map(({ task, reason }) => ({
      name: task.name,
      attempts: task.attempts,
      reason: excerpt(reason, 400),
    })),
    unlanded,
    inReview: submissionsInReview(scope).map(({ taskName }) => taskName),
    flagged: flaggedAmong(scope, [...landed, ...unlanded]),
    unchanged: closedUnchanged(scope, firstSeq),
    toLookAt: standings.filter(
      (task) => task.waitsForPerson || (isFlagged(task) && (task.outcome === "waiting" || landed.includes(task.name))),
    ),
    counts: countTasks(run),
    attention: [...attention.map(afterRun), ...blocked],
    seconds: (scope.now() - startedAt) / 1000,
    tokens: tokensSince(scope, startedAt) ?? null,
    isOverBudget,
    pullRequest: run.pull ?? null,
  };
  const hasGateFailed = failures.some(({ isGate }) => isGate);
  return { ...summary, nextSteps: nextStepsAfter(run, summary, hasGateFailed) };
}
