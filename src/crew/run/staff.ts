import { type AgentRow, agentsOf, isIdle } from "../../agents/agent";
import { MusterError } from "../../base/errors";
import { claimsOf } from "../../tasks/queries";
import { type Candidate, filesInUse, startableTasks, withoutOverlaps } from "../../tasks/schedule";
import { lookUpTask } from "../../tasks/task";
import { lookUpWorkspace } from "../../workspaces/workspace";
import { closeAgent } from "../close-agent";
import { handOver, isAvailable } from "../dispatch";
import { spawnAgent } from "../spawn";
import { tokensSince } from "../tokens";
import { emptySeats, type Seat } from "./crew-plan";
import type { Run } from "./run-state";

/** Its work can be pinned and landed. */
const canWork = ({ scope }: Run, { name, role }: AgentRow): boolean =>
  role !== "read-only" && (lookUpWorkspace(scope, name)?.backend ?? "none") !== "none";

/** The tasks that could start now, best first. */
export function nextTasks(run: Run, count: number): Candidate[] {
  const { scope, jobs } = run;
  const asOf = scope.store.number("SELECT max(id) FROM changes");
  if (run.startable.asOf !== asOf)
    run.startable = { asOf, tasks: startableTasks(scope).filter(({ attempts }) => attempts < run.mostAttempts) };
  const beingHanded = jobs
    .held("task:")
    .flatMap((name): string[] => JSON.parse(lookUpTask(scope, name)?.files ?? "[]"));
  const free = run.startable.tasks.filter(({ name }) => !jobs.holds(`task:${name}`) && jobs.mayTry(`dispatch ${name}`));
  return withoutOverlaps(free, [...filesInUse(scope), ...beingHanded], count);
}

function brief(run: Run, task: Candidate, agent: AgentRow): void {
  run.briefed.add(agent.name);
  run.jobs.start(`dispatch ${task.name}`, [`task:${task.name}`, `agent:${agent.name}`], () =>
    handOver(run.scope, task.name, agent.name).catch((error) => {
      // Someone else was quicker, or the agent has just died. The next round sees how things stand.
      if (
        !(error instanceof MusterError && [3, 4, 6].includes(error.exitCode)) ||
        error.name === "WorkspaceNotFoundError"
      )
        throw error;
    }),
  );
}

function unusedName({ scope, jobs }: Run): string {
  const taken = new Set(agentsOf(scope).map(({ name }) => name));
  for (let number = 1; ; number++) {
    const name = `worker-${number}`;
    if (!taken.has(name) && !jobs.holds(`agent:${name}`)) return name;
  }
}

function hire(run: Run, { key }: Seat): void {
  const { scope, jobs, options } = run;
  const name = unusedName(run);
  const program = key ? { cli: key } : { command: options.command };
  jobs.start(`start ${key ?? ""}`, [`agent:${name}`, `seat:${name}:${key ?? ""}`], () =>
    spawnAgent(scope, name, { ...program, workspace: true, seat: key ?? "" }),
  );
}

/** An agent of the run's that died has had its work pinned, and makes way for a new one. */
export function clearTheDead(run: Run): void {
  const { scope, jobs } = run;
  for (const { name, status, seat, promptedAt, readyAt } of agentsOf(scope)) {
    if (status !== "terminated" || seat === null || jobs.holds(`agent:${name}`) || !jobs.mayTry(`close ${name}`))
      continue;
    // One that never took a prompt would otherwise be started again for ever.
    if (promptedAt === null && readyAt !== null) run.earlyDeaths++;
    jobs.start(`close ${name}`, [`agent:${name}`], () => closeAgent(scope, name, { discardWorkspace: true }));
  }
}

function isOverBudget(run: Run): boolean {
  const { maxTokens } = run.options;
  if (maxTokens !== undefined) run.isOverBudget ||= (tokensSince(run.scope, run.startedAt) ?? 0) >= maxTokens;
  return run.isOverBudget;
}

/** Gives each free agent its next task, and starts more agents while there are tasks and seats for them. */
export function staff(run: Run, agents: AgentRow[]): void {
  const { scope, jobs, options } = run;
  const isHeld = ({ name }: AgentRow): boolean => jobs.holds(`agent:${name}`);
  const hasTask = ({ name }: AgentRow): boolean => claimsOf(scope, name).length > 0;
  const starting = jobs.held("seat:").map((entry) => entry.split(":"));
  const members = agents.filter(
    (agent) =>
      !starting.some(([name]) => name === agent.name) &&
      canWork(run, agent) &&
      (agent.seat !== null || isIdle(agent.status) || hasTask(agent) || run.briefed.has(agent.name)),
  );
  const room = run.size - members.filter((agent) => hasTask(agent) || isHeld(agent)).length;
  const free = members.filter(
    (agent) => !isHeld(agent) && isAvailable(scope, agent) && !(options.once && run.briefed.has(agent.name)),
  );
  const seats = emptySeats(run.crew, [
    ...members.map(({ seat, cli }) => seat ?? cli),
    ...starting.map(([, key = ""]) => key),
  ]);
  if (room <= 0 || free.length + seats.length === 0) return;
  const tasks = nextTasks(run, room);
  if (tasks.length === 0 || isOverBudget(run)) return;

  for (const [index, agent] of free.slice(0, tasks.length).entries()) brief(run, tasks[index] as Candidate, agent);
  const soonFree =
    starting.length +
    members.filter((agent) => !hasTask(agent) && (agent.status === "busy" || agent.status === "spawning")).length;
  if (run.earlyDeaths > run.size * run.mostAttempts) return;
  const possible = seats.filter(({ key }) => jobs.mayTry(`start ${key ?? ""}`));
  for (const seat of possible.slice(0, Math.max(0, tasks.length - free.length - soonFree))) hire(run, seat);
}
