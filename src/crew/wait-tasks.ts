import { type AgentRow, isIdle, queuedFor } from "../agents/agent";
import type { Observation } from "../agents/observe";
import { MusterError, type NextStep, step } from "../base/errors";
import { formatDuration, plural } from "../base/text";
import { deadlineAfter } from "../base/time";
import type { Scope } from "../context/context";
import { readLog } from "../journal/log";
import { stepsToJudge } from "../landing/select";
import { waitsForLead } from "../messages/waits-for-lead";
import { watchCommits } from "../store/commit-signal";
import { currentSubmission } from "../tasks/submissions";
import { findTask, type Status, type TaskRow } from "../tasks/task";
import { mayAnyoneHaveDied, reconcile } from "./reconcile";

export interface WaitOptions {
  any?: boolean;
  status?: Status;
  /** Seconds. Zero turns either off. */
  timeout?: number;
  stuckAfter?: number;
  onStall?: "warn" | "exit";
  /** Also return when the caller has an unread message, question or plan. */
  orMessage?: boolean;
}

interface Awaited {
  name: string;
  status: Status;
  owner: string | null;
}

export interface TaskWait {
  /** The task that ended the wait. */
  firing: Awaited | null;
  all: Awaited[];
  timedOut: boolean;
  /** How many messages wait in the caller's inbox. */
  unread: number;
  nextSteps: NextStep[];
}

const LOOK_EVERY_MS = 1000;
/** While every agent lives, a look is only for a stall, which is measured in minutes. */
const SELDOM_MS = 6000;

const toAwaited = ({ name, status, ownerName }: TaskRow): Awaited => ({ name, status, owner: ownerName });

const isOwner = (agent: AgentRow, task: TaskRow): boolean =>
  agent.name === task.ownerName && agent.workstreamId === task.workstreamId;

/** For how long a claimed task's owner has been idle with nothing queued, or in a dialog. */
function stalledFor(scope: Scope, task: TaskRow, owner: AgentRow): number {
  const isStuck =
    owner.status === "needs_permission" ||
    (isIdle(owner.status) && queuedFor(scope, owner.name) === 0 && !waitsForLead(scope, task));
  return isStuck ? scope.now() - Math.max(owner.statusSince, task.claimedAt ?? 0) : 0;
}

function findStall(
  scope: Scope,
  task: TaskRow,
  observations: Observation[],
  stuckAfter: number,
): MusterError | undefined {
  const owner = observations.find(({ agent }) => isOwner(agent, task))?.agent;
  const stalledMs = owner && task.status === "IN_PROGRESS" ? stalledFor(scope, task, owner) : 0;
  if (!owner || !stuckAfter || stalledMs < stuckAfter * 1000) return undefined;
  const state = isIdle(owner.status) ? "idle" : "in a dialog";
  return new MusterError(
    "StalledError",
    `${task.name} has stalled: ${owner.name} has been ${state} for ${formatDuration(stalledMs)}`,
    [
      step("see what it shows", `mu agent read ${owner.name} -n 30`),
      step("take the task back", `mu task release ${task.name}`),
    ],
  );
}

/** Why this task will not get there unless the caller does something. */
function findDeadEnd(task: TaskRow, wanted: Status, lastActedAt: number): MusterError | undefined {
  // A setback from before the caller's last action is old news: the caller may be waiting for its own remedy to work.
  if (task.lostBy && task.updatedAt >= lastActedAt) {
    return new MusterError(
      "AgentDiedError",
      `${task.lostBy} is gone without finishing ${task.name}, which is open again`,
      [
        step("see its notes", `mu task show ${task.name}`),
        step("bring the agent back", "mu resume"),
        step("or give it to another", `mu dispatch ${task.name}`),
      ],
    );
  }
  if (task.needsPerson && !task.givenUp && task.updatedAt >= lastActedAt) {
    return new MusterError("StalledError", `${task.name} waits for a person. ${task.needsPerson}`, [
      step("see its notes", `mu task show ${task.name}`),
      step("put it back in the queue", `mu task open ${task.name}`),
    ]);
  }
  if (wanted !== "CLOSED" || (task.status !== "REJECTED" && task.status !== "DEFERRED")) return undefined;
  return new MusterError("TaskStatusError", `${task.name} is ${task.status}, so it will not close`, [
    step("open it again", `mu task open ${task.name}`),
  ]);
}

function stepsAfter(scope: Scope, task: TaskRow): NextStep[] {
  const { name, landing } = task;
  if (currentSubmission(scope, task)?.state === "in_review") return stepsToJudge(name);
  return [
    step("see what was done", `mu task show ${name}`),
    landing === "pending" ? step("land it", `mu land ${name}`) : step("see what is ready", "mu task next"),
  ];
}

const waitCommand = (names: string[], { any, status, onStall, orMessage }: WaitOptions): string =>
  [
    "mu task wait",
    ...names,
    any && "--any",
    status && `--status ${status}`,
    orMessage && "--or-message",
    onStall && `--on-stall ${onStall}`,
  ]
    .filter(Boolean)
    .join(" ");

function stepsForIdleOwners(tasks: TaskRow[], observations: Observation[]): NextStep[] {
  const claimed = tasks.filter(({ status }) => status === "IN_PROGRESS");
  return observations
    .filter(({ agent }) => agent.status !== "busy" && claimed.some((task) => isOwner(agent, task)))
    .map(({ agent }) => step(`${agent.name} is not working (${agent.status})`, `mu agent read ${agent.name} -n 30`));
}

export async function waitForTasks(scope: Scope, references: string[], options: WaitOptions): Promise<TaskWait> {
  const { any = false, status = "CLOSED", timeout = 600, stuckAfter = 300, onStall = "warn" } = options;
  const { store, workstream, caller, signal } = scope;
  if (references.length === 0) throw new MusterError("UsageError", "Name at least one task to wait for");
  const [lastAction] = readLog(scope, { workstreamId: workstream.id, source: caller, limit: 1 });
  const lastActedAt = lastAction ? Date.parse(lastAction.createdAt) : 0;
  const load = (): TaskRow[] => store.read(() => references.map((reference) => findTask(scope, reference)));
  const resultOf = (tasks: TaskRow[], firing: TaskRow | undefined, timedOut: boolean): TaskWait => {
    const unread = queuedFor(scope, caller);
    const left = tasks.filter((task) => task.status !== status).map(({ name }) => name);
    const nextSteps = [
      ...(unread > 0 ? [step(`read ${plural(unread, "message")}`, "mu inbox")] : []),
      ...(timedOut ? stepsForIdleOwners(tasks, observations) : []),
      ...(firing ? stepsAfter(scope, firing) : [step("wait on", waitCommand(left, options))]),
    ];
    return { firing: firing ? toAwaited(firing) : null, all: tasks.map(toAwaited), timedOut, unread, nextSteps };
  };
  const warned = new Set<string>();
  let observations: Observation[] = [];
  let lookedAt = 0;

  for await (const _ of watchCommits(store.path, {
    everyMs: LOOK_EVERY_MS,
    deadline: deadlineAfter(timeout),
    signal,
  })) {
    let tasks = load();
    const isOver = (): boolean =>
      any ? tasks.some((task) => task.status === status) : tasks.every((task) => task.status === status);
    const isDue = (age: number): boolean =>
      age >= LOOK_EVERY_MS / 2 &&
      (age >= Math.min(SELDOM_MS, stuckAfter * 100 || Infinity) ||
        observations.some(({ isTentative }) => isTentative) ||
        mayAnyoneHaveDied(scope));
    const looks = !lookedAt || (!isOver() && isDue(Date.now() - lookedAt));
    if (looks) {
      const owners = new Set(tasks.map(({ ownerName }) => ownerName));
      ({ observations } = await reconcile(
        scope,
        (agent) => agent.workstreamId === workstream.id && owners.has(agent.name),
      ));
      tasks = load();
      lookedAt = Date.now();
    }
    if (isOver()) {
      const reached = tasks.filter((task) => task.status === status).sort((a, b) => a.updatedAt - b.updatedAt);
      return resultOf(tasks, reached.at(any ? 0 : -1), false);
    }
    const pending = tasks.filter((task) => task.status !== status);
    const deadEnds = pending.flatMap((task) => findDeadEnd(task, status, lastActedAt) ?? []);
    const fatal = deadEnds.find(
      (error) => !any || error.name !== "TaskStatusError" || deadEnds.length === pending.length,
    );
    if (fatal) throw fatal;
    if (options.orMessage && queuedFor(scope, caller) > 0) return resultOf(tasks, undefined, false);
    for (const task of looks ? pending : []) {
      const stall = findStall(scope, task, observations, stuckAfter);
      if (stall && onStall === "exit") throw stall;
      if (stall && !warned.has(task.name)) scope.warn(`${stall.message}. Look with: ${stall.nextSteps[0]?.command}`);
      if (stall) warned.add(task.name);
      else warned.delete(task.name);
    }
  }
  return resultOf(load(), undefined, true);
}
