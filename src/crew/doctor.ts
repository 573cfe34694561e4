import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ADAPTERS } from "../adapters/registry";
import { MusterError, messageOf } from "../base/errors";
import { runProcess } from "../base/run-process";
import { isOnPath, quote } from "../base/shell";
import { pollFor } from "../base/time";
import { type Context, locateState, lockPath, openContext, type Scope } from "../context/context";
import { readOutbox } from "../messages/message";
import { isLocked } from "../store/lock";
import { listSnapshots } from "../store/snapshots";
import { checkoutOf } from "../vcs/project";
import { allWorkstreams, scopeOf } from "../workstreams/scope";
import { surveyCrew } from "./roster";
import { findOrphanWorkspaces } from "./workspace-care";

export interface Finding {
  check: string;
  status: "ok" | "warning" | "failure";
  message: string;
  /** What puts it right. */
  command: string | null;
}

type Host = Pick<Context, "env" | "cwd" | "warn">;

const ok = (check: string, message: string): Finding => ({ check, status: "ok", message, command: null });
const warning = (check: string, message: string, command: string): Finding => ({
  check,
  status: "warning",
  message,
  command,
});
const failure = (check: string, message: string, command: string): Finding => ({
  check,
  status: "failure",
  message,
  command,
});

const STUCK_AFTER_MS = 10 * 60_000;
const LOCK_PATIENCE_MS = 3000;

const isAtLeast = (version: string, least: string): boolean =>
  version.localeCompare(least, "en", { numeric: true }) >= 0;
const install = (name: string): string =>
  process.platform === "darwin" ? `brew install ${name}` : `sudo apt-get install ${name}`;

async function versionOf({ env }: Host, program: string, flag = "--version"): Promise<string | undefined> {
  const { ok, stdout, stderr } = await runProcess(program, [flag], { cwd: "/", env, timeoutMs: 20_000 });
  return ok ? /\d+\.\d+(\.\d+)?/.exec(stdout || stderr)?.[0] : undefined;
}

async function checkPrograms(host: Host): Promise<Finding[]> {
  const [tmux, git, jj] = await Promise.all([
    versionOf(host, "tmux", "-V"),
    versionOf(host, "git"),
    versionOf(host, "jj"),
  ]);
  const node = process.versions.node;
  const needsJj = existsSync(join(checkoutOf(host.cwd) ?? host.cwd, ".jj"));
  const oldGit = git && warning("git", `${git}, and mu conflicts needs 2.38`, install("git"));
  return [
    isAtLeast(node, "20.11") ? ok("node", node) : failure("node", `${node}, and mu needs 20.11`, install("nodejs")),
    tmux && isAtLeast(tmux, "3.2")
      ? ok("tmux", tmux)
      : failure("tmux", `${tmux ?? "missing"}, and mu needs 3.2`, install("tmux")),
    git && isAtLeast(git, "2.38") ? ok("git", git) : oldGit || failure("git", "missing", install("git")),
    jj || !needsJj
      ? ok("jj", jj ?? "not installed, and not needed here")
      : warning("jj", "missing, though this is a jj project", "cargo install --locked jj-cli"),
  ];
}

async function checkClis(host: Host): Promise<Finding[]> {
  const present = ADAPTERS.filter(({ key }) => isOnPath(key, host.env));
  if (present.length === 0)
    return [warning("agent CLIs", "none that mu knows is on PATH", `npm install -g ${ADAPTERS[0]?.npmPackage}`)];
  return Promise.all(
    present.map(async ({ key, npmPackage, testedVersion }) => {
      const version = await versionOf(host, key);
      if (version === testedVersion) return ok(key, version);
      return warning(
        key,
        `${version ?? "it does not say its version"}, and mu was tested with ${testedVersion}`,
        `npm install -g ${npmPackage}@${testedVersion}`,
      );
    }),
  );
}

function checkFolder(stateDir: string): Finding {
  const mode = (statSync(stateDir, { throwIfNoEntry: false })?.mode ?? 0o700) & 0o777;
  return mode & 0o077
    ? failure(
        "state folder",
        `${stateDir} has mode ${mode.toString(8)}, so others can read it`,
        `chmod 700 ${quote(stateDir)}`,
      )
    : ok("state folder", stateDir);
}

/** No lock outlives its holder, so one can be stuck only in a process that lives and does not go on. */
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

async function checkWorkstream(scope: Scope): Promise<Finding[]> {
  const { name } = scope.workstream;
  const { orphans, sightings } = await surveyCrew(scope);
  const stuck = readOutbox(scope).filter(
    ({ state, createdAt }) => state === "unconfirmed" || scope.now() - Date.parse(createdAt) > STUCK_AFTER_MS,
  );
  const findings = [
    ...sightings
      .filter(({ agent }) => agent.status === "unreachable")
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
    ...(await checkLocks(scope)),
  ];
  return findings.length > 0 ? findings : [ok(`workstream ${name}`, "no orphan, and no stuck message or lock")];
}

async function checkStore(host: Host, databasePath: string): Promise<Finding[]> {
  if (!existsSync(databasePath)) return [ok("database", "none yet")];
  const [latest] = listSnapshots(databasePath);
  const wayBack = latest
    ? `mu snapshot restore ${latest.id} --yes`
    : `mv ${quote(databasePath)} ${quote(`${databasePath}.broken`)}`;
  try {
    const context = openContext(host);
    const [problem] = context.store.column<string>("PRAGMA integrity_check");
    if (problem !== "ok") return [failure("database", `${databasePath} is damaged: ${problem}`, wayBack)];
    const workstreams = await Promise.all(
      allWorkstreams(context).map((workstream) => checkWorkstream(scopeOf(context, workstream))),
    );
    return [ok("database", databasePath), ...workstreams.flat()];
  } catch (error) {
    const isDamage = !(error instanceof MusterError) || /is damaged|not a SQLite database/.test(error.message);
    return [failure("database", messageOf(error), isDamage ? wayBack : (error.nextSteps[0]?.command ?? wayBack))];
  }
}

export async function examine(host: Host): Promise<Finding[]> {
  const { stateDir, databasePath } = locateState(host);
  const [programs, clis, store] = await Promise.all([
    checkPrograms(host),
    checkClis(host),
    checkStore(host, databasePath),
  ]);
  return [...programs, ...clis, checkFolder(stateDir), ...store];
}
