import { existsSync, readdirSync, statSync } from "node:fs";
import { MusterError, messageOf } from "../base/errors";
import { quote } from "../base/shell";
import { pollFor } from "../base/time";
import { locateState, lockPath, openContext, type ProcessContext, type Scope } from "../context/context";
import { findOrphanWorkspaces } from "../crew/free-workspace";
import { surveyCrew } from "../crew/roster";
import { checkHostStep } from "../hosts/failures";
import { pendingTasks } from "../landing/select";
import { projectGitStore } from "../landing/work";
import { readOutbox } from "../messages/message";
import { describeDownLine, downLinesOf } from "../reports/hosts";
import { isLocked } from "../store/lock";
import { DamagedStoreError } from "../store/open";
import { listSnapshots } from "../store/snapshots";
import { connect } from "../store/sqlite";
import { selectTasks } from "../tasks/queries";
import { backendsFor } from "../vcs/backends";
import { resolveCommit } from "../vcs/git";
import { checkoutOf } from "../vcs/project";
import { allWorkstreams, hasLostProject, scopeOf, stepToFindProject } from "../workstreams/scope";
import { type Finding, failure, ok, warning } from "./findings";
import { checkClis, checkPrograms } from "./programs";
import { checkSandboxOf, trySandbox } from "./sandbox";

const STUCK_AFTER_MS = 10 * 60_000;
const LOCK_PATIENCE_MS = 3000;

async function checkProject({ cwd, env }: ProcessContext, stateDir: string): Promise<Finding> {
  const project = { repo: checkoutOf(cwd) ?? cwd, env, stateDir };
  const [backend] = backendsFor(project);
  const { firstCommit } = backend.advice;
  if (!backend.target)
    return warning("project", `${cwd} is in no repository, so no work could land`, `git init && ${firstCommit}`);
  // A missing program is another check's finding.
  const hasCommit = await backend.resolve(project).catch(() => true);
  if (hasCommit) return ok("project", project.repo);
  return warning("project", `${project.repo} has no commit yet`, firstCommit);
}

function checkFolder(stateDir: string): Finding {
  const mode = (statSync(stateDir, { throwIfNoEntry: false })?.mode ?? 0o700) & 0o777;
  if ((mode & 0o077) === 0) return ok("state folder", stateDir);
  const message = `${stateDir} has mode ${mode.toString(8)}, so others can read it`;
  return failure("state folder", message, `chmod 700 ${quote(stateDir)}`);
}

/** A lock is freed when its holder dies, so one that stays held belongs to a live process that may be stuck. */
async function checkLocks(scope: Scope): Promise<Finding[]> {
  const folder = lockPath(scope, "");
  let held = (existsSync(folder) ? readdirSync(folder) : []).filter((name) =>
    /^(input|agent|workspace|tabs|dispatch|landing)\b/.test(name),
  );
  await pollFor(() => {
    held = held.filter((name) => isLocked(lockPath(scope, name)));
    return held.length === 0;
  }, LOCK_PATIENCE_MS);
  return held.map((name) =>
    warning(
      "locks",
      `a mu process is holding ${name} in ${scope.workstream.name}. If it is stuck, ending it is safe`,
      `lsof ${quote(lockPath(scope, name))}`,
    ),
  );
}

/** Finds the faults that reconcile cannot repair, which come of a write by `mu sql` or the loss of a ref. */
async function checkTasks(scope: Scope): Promise<Finding[]> {
  const { name: home } = scope.workstream;
  const findings = selectTasks(scope, "inProgress", 0)
    .filter(({ ownerName }) => ownerName === null)
    .map(({ name }) => warning("tasks", `${name} is IN_PROGRESS with no owner`, `mu task release ${home}/${name}`));
  for (const { name, workCommit } of pendingTasks(scope)) {
    if (workCommit && (await resolveCommit(projectGitStore(scope), workCommit).catch(() => true))) continue;
    const message = `the work of ${name} is to land, but the repository lacks its commit`;
    findings.push(failure("tasks", message, `mu task open ${home}/${name}`));
  }
  return findings;
}

async function checkWorkstream(scope: Scope): Promise<Finding[]> {
  const { name } = scope.workstream;
  if (hasLostProject(scope.workstream)) {
    const repair = stepToFindProject(scope.workstream).command;
    return [failure(`workstream ${name}`, `its project is no longer at ${scope.workstream.repo}`, repair)];
  }
  const { orphans, observations } = await surveyCrew(scope);
  const stuck = readOutbox(scope).filter(
    ({ state, createdAt }) => state === "unconfirmed" || scope.now() - Date.parse(createdAt) > STUCK_AFTER_MS,
  );
  const down = downLinesOf(scope, observations);
  const findings = [
    ...down.map((line) =>
      failure("hosts", `${name}: ${describeDownLine(line, scope.now())}`, checkHostStep(line.host).command),
    ),
    ...observations
      .filter(({ agent }) => agent.status === "unreachable" && !down.some(({ host }) => host === agent.host))
      .map(({ agent, why }) => failure("panes", `${agent.name}: ${why}`, `mu agent show ${name}/${agent.name}`)),
    ...orphans.map(({ paneId }) => warning("panes", `no agent owns ${paneId}`, `mu agent adopt ${paneId} -w ${name}`)),
    ...findOrphanWorkspaces(scope).map(({ agentName, reason }) =>
      warning("workspaces", `${name}/${agentName}: ${reason}`, `mu workspace free ${name}/${agentName}`),
    ),
    ...stuck.map(({ id, recipient, state, reason }) =>
      warning(
        "messages",
        `message ${id} to ${recipient} is ${state}${reason ? ` (${reason})` : ""}`,
        `mu agent outbox --cancel ${id} -w ${name}`,
      ),
    ),
    ...(await checkSandboxOf(scope)),
    ...(await checkTasks(scope)),
    ...(await checkLocks(scope)),
  ];
  return findings.length > 0 ? findings : [ok(`workstream ${name}`, "no orphan, and no stuck message or lock")];
}

async function checkStore(processContext: ProcessContext, databasePath: string): Promise<Finding[]> {
  const [latest] = listSnapshots(databasePath);
  const wayBack = latest
    ? `mu snapshot restore ${latest.id} --yes`
    : `mv ${quote(databasePath)} ${quote(`${databasePath}.broken`)}`;
  try {
    if (!existsSync(databasePath)) {
      // With no database to open, this still shows whether SQLite loads.
      connect(":memory:", {}).close();
      return [ok("database", "none yet")];
    }
    const context = openContext(processContext);
    const problem = context.store.findDamage("integrity_check");
    if (problem) return [failure("database", `${databasePath} is damaged: ${problem}`, wayBack)];
    const workstreams = await Promise.all(
      allWorkstreams(context).map((workstream) => checkWorkstream(scopeOf(context, workstream))),
    );
    return [ok("database", databasePath), ...workstreams.flat()];
  } catch (error) {
    if (error instanceof DamagedStoreError) return [failure("database", error.message, wayBack)];
    if (error instanceof MusterError)
      return [failure("database", error.message, error.nextSteps[0]?.command ?? "mu state")];
    return [failure("database", messageOf(error), "MU_DEBUG=1 mu state")];
  }
}

export async function examine(processContext: ProcessContext): Promise<Finding[]> {
  const { stateDir, databasePath } = locateState(processContext);
  const [programs, sandbox, clis, project, store] = await Promise.all([
    checkPrograms(processContext),
    trySandbox(processContext),
    checkClis(processContext),
    checkProject(processContext, stateDir),
    checkStore(processContext, databasePath),
  ]);
  // The agent CLIs come last, so that a warning that none is installed is the last line.
  return [...programs, sandbox, project, checkFolder(stateDir), ...store, ...clis];
}
