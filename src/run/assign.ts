import { adapterNamed } from "../adapters/registry";
import { type AgentRow, agentsOf, isIdle } from "../agents/agent";
import { FULL_ACCESS, isRole } from "../agents/roles";
import { tokensSince } from "../agents/tokens";
import { MusterError } from "../base/errors";
import { closeAgent } from "../crew/close-agent";
import { handOver, isAvailable, suits } from "../crew/dispatch";
import { spawnAgent } from "../crew/spawn";
import { claimsOf } from "../tasks/queries";
import { type Candidate, filesInUse, startableTasks, withoutOverlaps } from "../tasks/schedule";
import { lookUpTask } from "../tasks/task";
import { lookUpWorkspace } from "../workspaces/workspace";
import { emptySeats, type Seat } from "./crew-plan";
import type { Run } from "./run-state";

/** It has a workspace whose work can be submitted. */
const canWork = ({ scope }: Run, { name }: AgentRow): boolean =>
  (lookUpWorkspace(scope, name)?.backend ?? "none") !== "none";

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

function spawnForSeat(run: Run, { key, role }: Seat): void {
  const { scope, jobs, options } = run;
  const name = unusedName(run);
  const program = key && !role ? { cli: key } : { command: options.command, role: key };
  jobs.start(`start ${key ?? ""}`, [`agent:${name}`, `seat:${name}:${key ?? ""}`], () =>
    spawnAgent(scope, name, { ...program, workspace: true, seat: key ?? "" }),
  );
}

/** An agent of the run's that died has had its work saved, and makes way for a new one. */
export function closeDeadAgents(run: Run): void {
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
  if (maxTokens !== undefined) run.isOverBudget ||= (tokensSince(run.scope, run.countsTokensFrom) ?? 0) >= maxTokens;
  return run.isOverBudget;
}

/** Gives each free agent its next task, and starts more agents while there are tasks and seats for them. */
export function assignTasks(run: Run, agents: AgentRow[]): void {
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
  const present = [
    ...members.map(({ seat, cli, role }) => seat ?? (role === FULL_ACCESS ? cli : role)),
    ...starting.map(([, key = ""]) => key),
  ];
  // An agent that was started for one role's tasks takes none of the crew's seats.
  const isExtra = (key: string): boolean => !run.crew.some((seat) => seat.key === key) && isRole(scope, key);
  const tasks = room > 0 ? nextTasks(run, room) : [];
  if (tasks.length === 0 || isOverBudget(run)) return;
  const seats = emptySeats(
    run.crew,
    present.filter((key) => !key || adapterNamed(key) || !isExtra(key)),
  ).sort((a, b) => Number(Boolean(a.role)) - Number(Boolean(b.role)));
  const soonFree = members.filter(
    (agent) => !hasTask(agent) && !isHeld(agent) && (agent.status === "busy" || agent.status === "spawning"),
  );
  const inDialog = members.filter((agent) => !hasTask(agent) && agent.status === "needs_permission");
  free.sort((a, b) => Number(a.role !== FULL_ACCESS) - Number(b.role !== FULL_ACCESS));

  // Tasks with a role choose first, since only some agents can take them.
  for (const task of tasks.toSorted((a, b) => Number(!a.role) - Number(!b.role))) {
    const role = task.role === FULL_ACCESS ? null : task.role;
    const fits = (agent: AgentRow): boolean =>
      suits(agent, task) && (agent.role === (role ?? FULL_ACCESS) || !isExtra(agent.role));
    const fitsSeat = (seat: Seat): boolean => (role ? seat.key === role : (seat.role?.mayEdit ?? true));
    const agent = takeFirst(free, fits);
    if (agent) brief(run, task, agent);
    const isComing = ([, key = ""]: string[]): boolean =>
      role ? key === role : run.crew.some((seat) => (seat.key ?? "") === key && fitsSeat(seat));
    if (agent || takeFirst(soonFree, fits) || takeFirst(starting, isComing) || (role && takeFirst(inDialog, fits)))
      continue;
    const mayStart = ({ key }: Seat): boolean =>
      jobs.mayTry(`start ${key ?? ""}`) && run.earlyDeaths <= run.size * run.mostAttempts;
    const extra =
      role && !run.crew.some(({ key }) => key === role) ? [{ key: role, count: 1, role: { mayEdit: false } }] : [];
    const seat = takeFirst(seats, (each) => fitsSeat(each) && mayStart(each)) ?? extra.find(mayStart);
    if (seat) spawnForSeat(run, seat);
  }
}

function takeFirst<Item>(items: Item[], test: (item: Item) => boolean): Item | undefined {
  const index = items.findIndex(test);
  return index < 0 ? undefined : items.splice(index, 1)[0];
}
