import { adapterNamed } from "../adapters/registry";
import { agentsOf } from "../agents/agent";
import { launchOf } from "../agents/launch";
import { MusterError, step } from "../base/errors";
import { groupBy } from "../base/list";
import { quote, shellLine } from "../base/shell";
import { plural } from "../base/text";
import type { Context, Scope } from "../context/context";
import { findDestination } from "../landing/destination";
import { checkSandbox } from "../sandbox/probe";
import { backendsFor } from "../vcs/backends";
import { startingPoint } from "../workspaces/create";
import { projectOf } from "../workspaces/project-of";
import { lookUpWorkspace } from "../workspaces/workspace";
import { subfolderOf, usersStartFolder } from "../workstreams/dir";
import { refuseRunAgent } from "../workstreams/run-agents";
import { policyFor } from "../workstreams/sandbox-policy";
import { flagsFor, optionsTakenUp, stoppedRun, storeRun } from "../workstreams/stored-run";
import { testCommandOf } from "../workstreams/test-command";
import { BusyClock } from "./busy-clock";
import { crewForCommand, parseCrew, type Seat, sizeOf } from "./crew-plan";
import { HostWatch } from "./host-watch";
import { Jobs } from "./jobs";
import { Landings } from "./landings";
import { reachHosts } from "./reach-hosts";
import type { Run, RunOptions } from "./run-state";
import { programOfSeat, readSeats, withRoles } from "./seats";
import { countTasks } from "./summary";

const DEFAULT_SIZE = 3;

export function checkHasVcs({ env }: Context, repo: string): void {
  if (backendsFor({ repo, env })[0].target) return;
  throw new MusterError(
    "CannotLandError",
    `${repo} has no version control, so a run could not land one task's work for the next to build on`,
    [step("make it a repository", `cd ${quote(repo)} && git init && git add -A && git commit -m 'First commit'`)],
  );
}

export async function prepareRun(scope: Scope, given: RunOptions): Promise<Run> {
  refuseRunAgent(scope, "start a run");
  const stopped = stoppedRun(scope);
  const takenUp = stopped && optionsTakenUp(stopped.options, given);
  const options = { ...given, ...takenUp };
  const startedAt = scope.now();
  const present = agentsOf(scope).filter(
    ({ name, status, isReviewer }) => status !== "terminated" && !isReviewer && lookUpWorkspace(scope, name),
  ).length;
  const crew = (options.command ? crewForCommand : parseCrew)(
    scope.workstream.crew,
    options.agents ?? Math.max(DEFAULT_SIZE, present),
  );
  if (options.attempts === 0 || options.agents === 0)
    throw new MusterError("UsageError", "--agents and --attempts must be at least 1");
  return {
    scope,
    options,
    crew: await withRoles(scope, crew),
    fallback: await readSeats(scope, "fallback"),
    reviewer: await readSeats(scope, "reviewer"),
    mergeChecked: new Set(),
    jobs: new Jobs(scope),
    startedAt,
    takenUp,
    countsTokensFrom: stopped && takenUp?.maxTokens !== undefined ? stopped.startedAt : startedAt,
    size: Math.min(options.agents ?? Infinity, sizeOf(crew)),
    mostAttempts: options.attempts ?? 3,
    startable: { asOf: -1, tasks: [] },
    briefed: new Set(),
    busyClock: new BusyClock(),
    hostWatch: new HostWatch(scope),
    awakeSince: startedAt,
    toldOfBreaks: new Map(),
    landings: new Landings(scope),
    earlyDeaths: 0,
    isOverBudget: false,
  };
}

function warnOfNoGate({ workstream, warn }: Scope, target: string): void {
  const command = testCommandOf(usersStartFolder(workstream));
  const advice = command ? `To have the project's tests do so, add: --gate "${command}"` : "Set one with --gate";
  warn(`There is no gate, so nothing checks the work before it lands on ${target}. ${advice}`);
}

function warnOfSubfolder({ workstream, cwd, warn }: Scope): void {
  const here = workstream.dir === null && subfolderOf(workstream.repo, cwd);
  if (here)
    warn(
      `mu works from the top of the repository, so agents, the set-up, checks and the gate start there. To have them start here, stop this run and add: --dir ${quote(here)}`,
    );
}

/** A run gives tasks to the agents that it finds, so each must be confined unless the user has said otherwise of it. */
function checkAgentsAreConfined(scope: Scope): void {
  const outside = agentsOf(scope)
    .filter((agent) => agent.status !== "terminated" && launchOf(agent)?.sandbox === undefined)
    .filter(({ name }) => lookUpWorkspace(scope, name))
    .map(({ name }) => name);
  if (outside.length > 0)
    throw new MusterError(
      "SandboxError",
      `Started before the sandbox was on, and so outside it: ${outside.join(", ")}`,
      [step("end them, and run again", outside.map((name) => `mu agent close ${name}`).join("; "))],
    );
}

/** A warning, so that it also reaches a program that reads JSON or uses the SDK. */
function warnOfTakingUp({ scope, takenUp = {} }: Run): void {
  const flags = flagsFor(takenUp);
  if (flags.length === 0) return;
  const sentences = [`Taking up the stopped run, with its options: ${shellLine(flags)}`];
  if (takenUp.maxTokens !== undefined) sentences.push("The tokens that it has used still count");
  if (takenUp.review) sentences.push("To land without review, give --no-review");
  if (takenUp.pr) sentences.push("To leave the pull request alone, give --no-pr");
  scope.warn(sentences.join(". "));
}

const describePlaces = (crew: Seat[]): string =>
  [...groupBy(crew, ({ host }) => host)]
    .map(([host, seats]) => `${sizeOf(seats)} ${host ? `on ${host}` : "here"}`)
    .join(", ");

/** Before anything starts: refuses a run that cannot work, stores its options, and tells the user what to expect. */
export async function openRun(run: Run, say: (text: string) => void): Promise<void> {
  const { scope, options, crew, size } = run;
  const { name, dir, gate, gateHost, permissions, sandbox, setup, isSetupGuessed, reviewer, protect } =
    scope.workstream;
  const { tasks, closed } = countTasks(run);
  if (tasks === 0)
    throw new MusterError("NoReadyTaskError", `${name} has no tasks`, [
      step("run a plan", shellLine(["mu", "run", "plan.md", ...flagsFor(options)])),
      step("or add one", "mu task add --title <title>"),
    ]);
  const start = await startingPoint(scope, backendsFor(projectOf(scope))[0]);
  const hasAgents = agentsOf(scope).some(({ status }) => status !== "terminated");
  const cliSeats = hasAgents || closed === tasks ? [] : crew.filter(({ role }) => !role);
  const programs = cliSeats.map((seat) => programOfSeat(scope, seat, options.command));
  if (sandbox === "on") {
    checkAgentsAreConfined(scope);
    await checkSandbox(policyFor(scope), scope.env);
  }
  await reachHosts(run, start);
  const proposal = options.pr && (await (await import("./pull-request")).prepareForPull(run));
  const target = (await findDestination(scope)).name;
  storeRun(run.scope, run.options, run.countsTokensFrom);
  warnOfSubfolder(scope);
  warnOfTakingUp(run);
  say(
    `Running ${name}: ${plural(tasks - closed, "task")} to do, on up to ${plural(size, "agent")}. To see their panes: mu agent attach -w ${name}`,
  );
  if (crew.some(({ host }) => host))
    say(`The crew has seats for ${describePlaces(crew)}. To see a pane on a host: mu agent attach <name>`);
  if (proposal) say(proposal);
  if (dir) say(`Agents, checks and the gate start in ${dir}`);
  if (setup && isSetupGuessed)
    say(
      `Going by the lockfile, each workspace is set up with: ${setup}. Change that with --setup, or give '' for none`,
    );
  if (reviewer) say(`Each task's work must be approved by a reviewer: ${reviewer}`);
  if (protect !== "[]") say(`A change to these paths waits for your approval: ${JSON.parse(protect).join(", ")}`);
  if (options.review) say(`Finished work waits for you to land it on ${target}, with: mu land`);
  else if (gate) say(`Work lands on ${target} once this passes${gateHost ? ` on ${gateHost}` : ""}: ${gate}`);
  else warnOfNoGate(scope, target);
  if (sandbox === "on") say("Agents, the set-up, checks and the gate run in the sandbox");
  else if (permissions === "auto")
    say("With --permissions auto, an agent can do whatever you can, unasked. To confine them, add: --sandbox on");
  if (permissions === "ask" && programs.some(({ adapter }) => adapterNamed(adapter))) {
    say(
      "The agents' CLIs may ask whether to trust the project, and before they edit or run something. Each dialog is reported here, and waits for: mu agent approve <name>. For none of the second kind, use --permissions auto",
    );
  }
  if (options.maxTokens !== undefined && programs.some(({ adapter }) => !adapterNamed(adapter)))
    scope.warn("--max-tokens counts only the tokens of the CLIs that mu knows");
}
