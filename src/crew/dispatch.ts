import {
  type Agent,
  type AgentRow,
  findLiveAgent,
  isIdle,
  lifeLock,
  lookUpAgent,
  queuedFor,
  reloadAgent,
  toAgent,
} from "../agents/agent";
import { launchOf } from "../agents/launch";
import { observeUntilSettled } from "../agents/observe";
import { isResting } from "../agents/rests";
import { FULL_ACCESS, mayEdit } from "../agents/roles";
import { MusterError, messageOf, step } from "../base/errors";
import { LEAD } from "../base/limits";
import { quote } from "../base/shell";
import { sideBySide } from "../base/side-by-side";
import { listSome } from "../base/text";
import { localName, lockPath, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { saveStoppedWork } from "../landing/drafts";
import { prepareForTask } from "../landing/retry";
import { type MessageRow, reloadMessage } from "../messages/message";
import { hasMessageSince } from "../messages/recipient";
import { enqueue, pushQueue, type Sending, toSending } from "../messages/send";
import { writeBrief } from "../prompts/brief";
import { sendPlanFiles } from "../prompts/plan-files";
import { withLock } from "../store/lock";
import { checkClaimable, claimTask } from "../tasks/claim";
import { blockersOf } from "../tasks/edges";
import { claimsOf } from "../tasks/queries";
import { filesInUse, startableTasks, withoutOverlaps } from "../tasks/schedule";
import { findTask, type Task, type TaskRow, toTask } from "../tasks/task";
import { failedOnSavedWork } from "../workspaces/failures";
import { findWorkspace, lookUpWorkspace, withWorkspace } from "../workspaces/workspace";
import { refuseIfPaused } from "../workstreams/pause";
import { surveyCrew } from "./roster";
import { carryOutStops, relyingOn, waitUntilStopped } from "./stops";

export interface Dispatch {
  task: Task;
  agent: Agent;
  changed: boolean;
  /** What became of the brief. */
  message: Sending | null;
}

const isAvailable = (scope: Scope, agent: AgentRow): boolean =>
  isIdle(agent.status) &&
  !agent.isReviewer &&
  queuedFor(scope, agent.name) === 0 &&
  claimsOf(scope, agent.name).length === 0;

/** A task with a role needs an agent of that role. Any other needs one that may edit. */
export const suits = (agent: Pick<AgentRow, "name" | "role" | "launch">, { role }: Pick<TaskRow, "role">): boolean =>
  role ? agent.role === role : agent.name !== LEAD && mayEdit({ name: agent.role, tools: launchOf(agent)?.tools });

function checkStartable(scope: Scope, task: TaskRow, owner: string): void {
  refuseIfPaused(scope, "no task is handed out");
  checkClaimable(scope, task, owner, false);
  const unlanded = blockersOf(scope, task)
    .filter(({ landing }) => landing === "pending" || landing === "failed")
    .map(({ name }) => name);
  if (unlanded.length === 0) return;
  throw new MusterError("TaskBlockedError", `${task.name} builds on work that has not landed: ${listSome(unlanded)}`, [
    step("land it", `mu land ${unlanded.slice(0, 10).join(" ")}`),
  ]);
}

/** Gives the files in which the task's earlier work conflicts with the target. */
function prepareWorkspace(scope: Scope, agentName: string, task: TaskRow): Promise<string[]> {
  const purpose = `make the workspace of ${agentName} ready for ${task.name}`;
  return withWorkspace(scope, agentName, async (workspace) => {
    // What cannot be saved for its task is rescued by the reset.
    await saveStoppedWork(scope, workspace).catch((error) =>
      scope.warn(`What ${agentName} last wrote could not be saved with its task: ${messageOf(error)}`),
    );
    return prepareForTask(scope, findWorkspace(scope, agentName), task);
  }).catch(failedOnSavedWork(scope.workstream.repo, purpose, ["dispatch", task.name, "--to", agentName]));
}

/** Resets the agent's workspace, then claims and briefs in one transaction. If the claim fails, the reset has lost no work. */
export function handOver(scope: Scope, taskName: string, agentName: string): Promise<Dispatch> {
  return withLock(lifeLock(scope, agentName), async () => {
    await carryOutStops(scope, relyingOn(scope, taskName, agentName));
    const agent = findLiveAgent(scope, agentName);
    const task = findTask(scope, taskName);
    checkStartable(scope, task, agentName);
    const [held] = claimsOf(scope, agentName);
    if (held || agent.status === "busy" || queuedFor(scope, agentName) > 0) {
      throw new MusterError(
        "AgentBusyError",
        `${agentName} is ${held ? `working on ${held.name}` : "busy"}, and a new task would reset its workspace`,
        [step("wait for it", held ? `mu task wait ${held.name}` : `mu agent wait ${agentName}`)],
      );
    }
    const [, conflicts] = await sideBySide([
      sendPlanFiles(scope, agent, task),
      lookUpWorkspace(scope, agentName) ? prepareWorkspace(scope, agentName, task) : [],
    ]);
    const message = act(scope, () => {
      checkStartable(scope, findTask(scope, taskName), findLiveAgent(scope, agentName).name);
      claimTask(scope, taskName, agentName);
      logEvent(scope, "task.dispatched", `Briefed ${agentName} on ${taskName}`, { task: taskName, agent: agentName });
      return enqueue(scope, agent, writeBrief(scope, agent, findTask(scope, taskName), conflicts), {
        fresh: agent.promptedAt !== null,
        briefedTaskId: task.id,
      });
    });
    return sendBrief(scope, task, agent, message);
  });
}

function chooseTask(scope: Scope): TaskRow {
  const [task] = withoutOverlaps(startableTasks(scope), filesInUse(scope), 1);
  if (task) return findTask(scope, task.name);
  throw new MusterError(
    "NoReadyTaskError",
    "No task can start: none is ready, with its blockers' work landed and its files free",
    [step("land what waits", "mu land"), step("see what is left", "mu state")],
  );
}

/** Best first: with a workspace, then with full access, then marked free. */
async function idleAgents(scope: Scope, task: TaskRow): Promise<AgentRow[]> {
  const rank = (agent: AgentRow): number =>
    Number(!lookUpWorkspace(scope, agent.name)) * 4 +
    Number(agent.role !== FULL_ACCESS) * 2 +
    Number(agent.status !== "free");
  const agents = (await surveyCrew(scope)).observations.map(({ agent }) => agent);
  return agents
    .filter((agent) => isAvailable(scope, agent) && suits(agent, task) && !isResting(scope, agent))
    .sort((a, b) => rank(a) - rank(b));
}

async function chooseAgent(scope: Scope, task: TaskRow, to: string | undefined): Promise<AgentRow> {
  const [agent] =
    to === undefined
      ? await idleAgents(scope, task)
      : [(await observeUntilSettled(scope, findLiveAgent(scope, to))).agent];
  if (!agent)
    throw new MusterError(
      "AgentNotFoundError",
      `No ${task.role ? `${task.role} ` : ""}agent is idle with no task, on an account that can work`,
      [
        step("start one", `mu agent spawn <name> --workspace${task.role ? ` --role ${quote(task.role)}` : ""}`),
        step("see the crew", "mu agent list"),
      ],
    );
  if (!lookUpWorkspace(scope, agent.name))
    scope.warn(
      `${agent.name} has no workspace, so it works in its own folder, and its work is neither saved nor gated`,
    );
  return agent;
}

export function dispatch(scope: Scope, reference: string | undefined, { to }: { to?: string }): Promise<Dispatch> {
  // In turn, so that two at once do not choose the same task or agent.
  return withLock(lockPath(scope, "dispatch"), async () => {
    const task = reference === undefined ? chooseTask(scope) : findTask(scope, reference);
    const owner =
      task.status === "IN_PROGRESS" && task.ownerName !== null ? lookUpAgent(scope, task.ownerName) : undefined;
    if (owner && owner.name === localName(scope, to ?? owner.name)) return briefOwner(scope, task, owner);
    checkStartable(scope, task, to ?? scope.caller);
    await waitUntilStopped(scope, to);
    return handOver(scope, task.name, (await chooseAgent(scope, task, to)).name);
  });
}

/** For a task that was claimed by hand: its owner gets the brief once, and keeps whatever its workspace holds. */
async function briefOwner(scope: Scope, task: TaskRow, owner: AgentRow): Promise<Dispatch> {
  // A restart that lost its conversation has lost the brief too.
  const hasBrief =
    (owner.promptedAt !== null || queuedFor(scope, owner.name) > 0) &&
    hasMessageSince(scope, owner.name, task.claimedAt);
  if (!hasBrief) await sendPlanFiles(scope, owner, task);
  const message = hasBrief
    ? undefined
    : enqueue(scope, owner, writeBrief(scope, owner, task), { briefedTaskId: task.id });
  return sendBrief(scope, task, owner, message);
}

async function sendBrief(scope: Scope, task: TaskRow, agent: AgentRow, brief?: MessageRow): Promise<Dispatch> {
  if (brief) await pushQueue(scope, agent, brief);
  return {
    task: toTask(scope, findTask(scope, task.name)),
    agent: toAgent(scope, reloadAgent(scope, agent)),
    changed: brief !== undefined,
    message: brief ? toSending(reloadMessage(scope, brief)) : null,
  };
}
