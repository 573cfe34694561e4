import { existsSync, mkdirSync, rmSync, statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tryOr } from "../base/errors";
import { SYSTEM } from "../base/limits";
import { withShortPath } from "../base/socket-path";
import { formatDuration } from "../base/text";
import { pollFor } from "../base/time";
import { locateState, openContext, type Scope, scopeById } from "../context/context";
import { lineLock, linePath, outpostName } from "../hosts/address";
import { keeperSocket } from "../hosts/call";
import { splice } from "../hosts/channels";
import { hostsInUse, lookUpHost, recordHost, recordLoss } from "../hosts/hosts";
import { readParcel, writeParcel } from "../hosts/parcels";
import type { Knock, Welcome } from "../hosts/protocol";
import { KEEPER_ENTRY, startKeeper } from "../hosts/start-keeper";
import { logEvent } from "../journal/act";
import { watchCommits } from "../store/commit-signal";
import { tryLock } from "../store/lock";
import { inheritable } from "../workstreams/session";
import { AgentCalls } from "./agent-calls";
import { Duties } from "./duties";
import { Line } from "./line";

// `node keeper.cjs <workstream's id> <host>` holds the line to one host. It passes on the errands of every verb, runs the
// calls of the host's agents, and mends the line. Any verb starts it, and it ends once the host has had no use for a while.

const UNUSED_MS = 60_000;
const TURN_MS = 500;

const [, , workstreamId, host = ""] = process.argv;
const env = { ...inheritable(process.env), TMUX: undefined, TMUX_PANE: undefined };
const processContext = { env, cwd: "/", warn() {} };

const isInUse = (scope: Scope): boolean =>
  hostsInUse(scope).some((each) => each.workstreamId === scope.workstream.id && each.host === host);

function noteUp(scope: Scope, { folder, tmux }: { folder: string; tmux: string }): void {
  scope.store.write(() => {
    const lostAt = lookUpHost(scope, host)?.lostAt;
    recordHost(scope, { host, folder, tmux });
    if (lostAt && isInUse(scope))
      logEvent(scope, "host.back", `${host} is back, after ${formatDuration(scope.now() - lostAt)}`, { host });
  });
}

function noteDown(scope: Scope, reason: string): void {
  const row = lookUpHost(scope, host);
  if (!row || row.reason === reason) return;
  scope.store.write(() => {
    recordLoss(scope, host, reason);
    if (row.lostAt === null && isInUse(scope))
      logEvent(scope, "host.lost", `${host} cannot be reached: ${reason}`, { host, reason });
  });
}

async function passOn(caller: Socket, line: Line): Promise<void> {
  const entered = await line.enter(await readParcel<Knock>(caller));
  if ("reason" in entered) {
    await writeParcel(caller, entered satisfies Welcome);
    caller.end().resume();
    return;
  }
  await writeParcel(caller, {} satisfies Welcome);
  splice(caller, entered.openChannel());
}

const buildOf = (): number | undefined => statSync(KEEPER_ENTRY, { throwIfNoEntry: false })?.mtimeMs;

async function keep(first: Scope): Promise<void> {
  let scope = first;
  let [callers, usedAt] = [0, Date.now()];
  const build = buildOf();
  mkdirSync(linePath(scope, host), { recursive: true, mode: 0o700 });
  // A run believes the record. So news of the line that could not be written, as on a full disk, is tried again each turn.
  let unwritten: (() => void) | undefined;
  const write = (news: () => void): void => {
    unwritten = news;
    news();
    unwritten = undefined;
  };
  const line = new Line(
    { host, env: { ...env }, name: outpostName(scope, host) },
    {
      onUp: (hello) => write(() => noteUp(scope, hello)),
      onDown: (reason) => write(() => noteDown(scope, reason)),
      onChannel: (channel) => void calls.accept(channel).catch(() => channel.destroy()),
    },
  );
  const calls: AgentCalls = new AgentCalls(scope, host, () => line.upSince);
  const server = createServer((caller) => {
    callers++;
    caller.on("error", () => caller.destroy());
    caller.on("close", () => {
      callers--;
      usedAt = Date.now();
    });
    passOn(caller, line).catch(() => caller.destroy());
  });
  rmSync(keeperSocket(scope, host), { force: true });
  withShortPath(keeperSocket(scope, host), (path) => server.listen(path));

  const duties = new Duties(host);
  for await (const _ of watchCommits(scope.store.path, { everyMs: TURN_MS })) {
    const current = scopeById(scope, scope.workstream.id, SYSTEM);
    if (current?.workstream.token !== scope.workstream.token || !existsSync(keeperSocket(scope, host))) break;
    scope = current;
    tryOr(() => unwritten && write(unwritten), undefined);
    if (isInUse(scope)) {
      usedAt = Date.now();
      line.mend();
    }
    // After an upgrade, the next verb starts a keeper of the new version, and that an outpost.
    if (callers === 0 && (Date.now() - usedAt > UNUSED_MS || buildOf() !== build)) break;
    if (line.upSince !== undefined) duties.takeUp(scope, line.upSince);
  }
  line.hangUp();
}

async function main(): Promise<void> {
  // Its state may have been removed since it was started, and must not be made again.
  if (!existsSync(locateState(processContext).databasePath)) return;
  const scope = scopeById(openContext(processContext), Number(workstreamId), SYSTEM);
  const release = scope && (await pollFor(() => tryLock(lineLock(scope, host)), 200));
  if (!scope || !release) return;
  // A fault in one call must not take the line from the others.
  process.on("uncaughtException", () => {});
  await keep(scope);
  release();
  if (scopeById(scope, scope.workstream.id, SYSTEM) && existsSync(keeperSocket(scope, host)) && isInUse(scope))
    startKeeper(scope, host);
}

void main().finally(() => process.exit());
