import { type AgentRow, isIdle, reloadAgent } from "../agents/agent";
import type { Observation } from "../agents/observe";
import { nextObservationMs } from "../agents/watch";
import { LEAD } from "../base/limits";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { reconcile } from "../crew/reconcile";
import { findDestination } from "../landing/attempt";
import { landTask } from "../landing/land-task";
import { pendingTasks } from "../landing/select";
import { readOutbox } from "../messages/message";
import { waitsForLead } from "../messages/waits-for-lead";
import { watchCommits } from "../store/commit-signal";
import { claimsOf } from "../tasks/queries";
import { lookUpTask } from "../tasks/task";
import { findWorkstream } from "../workstreams/scope";
import { assignTasks, closeDeadAgents, nextTasks } from "./assign";
import type { Run } from "./run-state";
import { giveUpOnExhausted, reopenForNewRun, supervise } from "./supervise";

const AT_REST_MS = 4000;
const BLOCKED_RETRY_MS = 5000;
/** With no terminal, the lead may be the very program that waits for this run to return. */
const PATIENCE_MS = { "held up": 60_000, asked: 15_000 };

export const isFinished = (scope: Scope): boolean =>
  scope.store.number(
    "SELECT EXISTS (SELECT 1 FROM tasks WHERE workstream_id = ? AND status IN ('OPEN', 'IN_PROGRESS'))",
    scope.workstream.id,
  ) === 0 && pendingTasks(scope).length === 0;

function landNext(run: Run): void {
  const { scope, jobs, blocked, options } = run;
  if (options.review || jobs.holds("landing")) return;
  const isDue = (name: string): boolean =>
    jobs.mayTry(`land ${name}`) && (blocked.get(name)?.retryAt ?? 0) <= scope.now();
  const task = pendingTasks(scope).find(
    ({ name, updatedAt }) => isDue(name) && !(options.once && updatedAt > run.startedAt),
  );
  if (!task) return;
  jobs.start(`land ${task.name}`, ["landing"], async () => {
    const startedAt = scope.now();
    const { outcome, output, files } = await landTask(scope, await findDestination(scope), task.name, {});
    const retryAt = scope.now() + BLOCKED_RETRY_MS;
    // The pause starts once all have had their turn. Else slow ones would take turns for ever, and the run never end.
    for (const each of blocked.values()) if (each.retryAt > startedAt) each.retryAt = retryAt;
    if (outcome === "blocked" && lookUpTask(scope, task.name)?.landing === "pending")
      blocked.set(task.name, {
        why: files.length > 0 ? `${output}. Commit, stash or move ${listSome(files, 3)}` : output,
        retryAt,
      });
    else blocked.delete(task.name);
    // What waited for this work can land now.
    if (outcome === "landed") for (const each of blocked.values()) each.retryAt = 0;
  });
}

/** Whether things go on by themselves, are held up by something that a person may be about to clear, or are over. */
function outlook(run: Run, agents: AgentRow[]): "moving" | "held up" | "asked" | "over" {
  const { scope, jobs, options } = run;
  if (jobs.size > 0 || jobs.awaitsRetry) return "moving";
  if (options.once || isFinished(scope)) return "over";
  const hasWork = !run.isOverBudget && nextTasks(run, 1).length > 0;
  const involved = agents.filter(
    ({ name, seat, status }) =>
      (name !== LEAD && claimsOf(scope, name).length > 0) ||
      (hasWork && !isIdle(status) && (seat !== null || run.briefed.has(name))),
  );
  const drafts = new Set(
    readOutbox(scope)
      .filter(({ reason }) => reason === "draft")
      .map(({ recipient }) => recipient),
  );
  const hasAsked = ({ name }: AgentRow): boolean => claimsOf(scope, name).some((task) => waitsForLead(scope, task));
  const isHeldUp = ({ name, status }: AgentRow): boolean =>
    drafts.has(name) || ["needs_permission", "unreachable", "spawning"].includes(status);
  if (involved.some((agent) => !hasAsked(agent) && !isHeldUp(agent))) return "moving";
  if (involved.length === 0) return "over";
  return involved.every(hasAsked) ? "asked" : "held up";
}

/** Changes whenever an agent comes, goes, or ends a turn. */
const REPORTS = `SELECT token || iif(hook_state IN ('prompt', 'ready'), '', coalesce(hook_at, '')) || iif(ready_at, '+', '')
  FROM agents WHERE workstream_id = ? AND status != 'terminated'`;

async function observeCrew({ scope }: Run): Promise<Observation[]> {
  const isOurs = ({ workstreamId }: AgentRow): boolean => workstreamId === scope.workstream.id;
  return (await reconcile(scope, isOurs)).observations.filter(({ agent }) => isOurs(agent));
}

/** An agent that has been prompted or closed since a look is not as the look found it. */
function updated({ scope }: Run, observation: Observation): Observation {
  const agent = reloadAgent(scope, observation.agent);
  return agent.promptedAt === observation.agent.promptedAt && agent.status !== "terminated"
    ? observation
    : { agent, why: "" };
}

/** One round after every commit, until nothing more can happen without a person. Throws when it is interrupted. */
export async function runRounds(run: Run, onRound: (observations: Observation[]) => void): Promise<void> {
  const { scope, jobs, options } = run;
  reopenForNewRun(run);
  let [gapMs, movedAt] = [AT_REST_MS, Date.now()];
  let look = { reports: "", at: 0, observations: [] as Observation[] };
  for await (const _ of watchCommits(scope.store.path, {
    everyMs: () => look.at + gapMs - Date.now(),
    signal: scope.signal,
  })) {
    // A person may change the gate or the target while the run goes on.
    scope.workstream = findWorkstream(scope, scope.workstream.name);
    const [jobsBefore, changeBefore] = [jobs.size, scope.store.number("SELECT max(seq) FROM log")];
    // Most commits say nothing of any pane, and each look costs a process.
    const reports = scope.store.column<string>(REPORTS, scope.workstream.id).join();
    if (reports !== look.reports || Date.now() >= look.at + gapMs || jobsBefore === 0)
      look = { reports, at: Date.now(), observations: await observeCrew(run) };
    const observations = look.observations
      .map((observation) => updated(run, observation))
      .filter(({ agent }) => agent.status !== "terminated");
    const agents = observations.map(({ agent }) => agent);

    closeDeadAgents(run);
    giveUpOnExhausted(run);
    landNext(run);
    const dueAt = supervise(run, agents);
    assignTasks(run, agents);
    onRound(observations);

    // The end is decided only by a round in which nothing changed under it, up to the outlook's last read.
    const seeming = jobsBefore === 0 ? outlook(run, agents) : "moving";
    const isSettled = jobsBefore === 0 && changeBefore === scope.store.number("SELECT max(seq) FROM log");
    const state = isSettled ? seeming : "moving";
    if (state === "moving") movedAt = Date.now();
    else if (state === "over" || Date.now() - movedAt > (options.patienceMs ?? PATIENCE_MS[state])) return;
    const isAboutToBeFree = agents.some(
      ({ name, status, hookState }) =>
        status === "busy" && hookState === null && run.briefed.has(name) && claimsOf(scope, name).length === 0,
    );
    const atRestMs = !isSettled && jobs.size === 0 ? 0 : isAboutToBeFree || jobs.awaitsRetry ? 200 : AT_REST_MS;
    gapMs = Math.min(atRestMs, nextObservationMs(observations, scope.now(), atRestMs), dueAt - look.at);
  }
}
