import type { HookEvent } from "../adapters/adapter";
import type { Dialog } from "../adapters/dialog";
import type { TroubleKind } from "../adapters/trouble";
import { MusterError, step } from "../base/errors";
import { confinedProgramOf, findProcess, type ProcessInfo } from "../base/process-table";
import { didYouMean, isoTime } from "../base/text";
import { type Context, localName, lockPath, type Scope, type Site, workstreamPath } from "../context/context";
import { openReviewBy } from "../tasks/reviews";
import type { Server } from "../tmux/client";
import type { PaneAddress } from "../tmux/panes";
import { type Trouble, troubleOf } from "./rests";

export type AgentStatus =
  "spawning" | "busy" | "needs_input" | "needs_permission" | "free" | "unreachable" | "terminated";

export interface AgentRow {
  id: number;
  workstreamId: number;
  name: string;
  /** Marks its pane. Each launch has a new one. */
  token: string;
  cli: string;
  /** An adapter's key, `shell` for an interactive shell, or null for any other program. */
  adapter: string | null;
  /** The JSON of a `Launch`, or null for an adopted pane. */
  launch: string | null;
  role: string;
  /** For one that a run started: its key in the crew's list, or "" for the default CLI. */
  seat: string | null;
  /** Whether a run started it to judge submissions, and not to do tasks. */
  isReviewer: number;
  status: AgentStatus;
  statusSince: number;
  /** The machine that it runs on, as `ssh` takes it. Null for this one. Its socket and processes are that machine's. */
  host: string | null;
  socket: string | null;
  /** The identity of its tmux server's process. */
  server: string | null;
  paneId: string | null;
  /** The identity of its program's process. */
  process: string | null;
  window: string | null;
  readyAt: number | null;
  promptedAt: number | null;
  /** A digest of the screen on which it was last found idle. */
  idleScreen: string | null;
  promptLine: string | null;
  /** What its input box shows when it is empty, as seen at start-up or as a sender has said. */
  boxHint: string | null;
  /** The last dialog that it showed, which is still there only while its status says so. */
  dialogKind: Dialog["kind"] | null;
  dialogGist: string | null;
  /** Whether it has asked to trust its workspace, and mu has yet to learn the answer or to give one. */
  isAskedToTrust: number;
  /** What the program last reported of itself, and when. */
  hookState: HookEvent | null;
  hookAt: number | null;
  sessionId: string | null;
  transcript: string | null;
  /** The API error that ended its last turn. */
  turnError: string | null;
  troubleKind: TroubleKind | null;
  /** For one that a pause interrupted: the claims that it had then. */
  pausedIn: string | null;
  /** For how long a run has seen it busy with one claim, or with none. */
  busyWith: string | null;
  busyMs: number;
  createdAt: number;
  closedAt: number | null;
}

export interface Agent extends Pick<AgentRow, "name" | "cli" | "role" | "status" | "host" | "paneId" | "window"> {
  workstreamName: string;
  /** Whether it runs confined. */
  sandbox: boolean;
  /** The tasks that it is working on. */
  tasks: string[];
  /** For a run's reviewer: the task whose work it is judging. */
  reviewing: string | null;
  /** How many messages wait for it. */
  queued: number;
  dialog: Dialog | null;
  trouble: Trouble | null;
  statusSince: string;
  createdAt: string;
}

export const isIdle = (status: AgentStatus): boolean => status === "needs_input" || status === "free";

export const isSandboxed = ({ launch }: Pick<AgentRow, "launch">): boolean =>
  launch !== null && JSON.parse(launch).sandbox === true;

/** The process of the agent's own program, given the first process of its pane. */
export const programProcess = (agent: AgentRow, firstPid: number): ProcessInfo | undefined =>
  isSandboxed(agent) ? confinedProgramOf(firstPid) : findProcess(firstPid);

export const dialogOf = ({ status, dialogKind, dialogGist }: AgentRow): Dialog | null =>
  status === "needs_permission" ? { kind: dialogKind ?? "other", gist: dialogGist ?? "" } : null;

export const queuedFor = ({ store, workstream }: Scope, name: string): number =>
  store.number(
    "SELECT count(*) FROM messages WHERE state IN ('queued', 'pasted') AND workstream_id = ? AND recipient = ?",
    workstream.id,
    name,
  );

export function toAgent(scope: Scope, row: AgentRow): Agent {
  const { store, workstream } = scope;
  const { name, cli, role, status, host, paneId, window } = row;
  const owned =
    "SELECT name FROM tasks WHERE workstream_id = ? AND status = 'IN_PROGRESS' AND owner_name = ? ORDER BY id";
  return {
    ...{ name, workstreamName: workstream.name, cli, role, status, paneId, window },
    sandbox: isSandboxed(row),
    host,
    tasks: store.column<string>(owned, workstream.id, name),
    reviewing: (row.isReviewer && openReviewBy(scope, name)?.taskName) || null,
    queued: queuedFor(scope, name),
    dialog: dialogOf(row),
    trouble: troubleOf(scope, row),
    statusSince: isoTime(row.statusSince),
    createdAt: isoTime(row.createdAt),
  };
}

export const describeWork = ({ tasks, reviewing }: Agent): string =>
  reviewing === null ? tasks.join(", ") : `reviewing ${reviewing}`;

export const agentsOf = ({ store, workstream }: Scope): AgentRow[] =>
  store.all("SELECT * FROM agents WHERE workstream_id = ? AND closed_at IS NULL ORDER BY name", workstream.id);

export const lookUpAgent = ({ store, workstream }: Scope, name: string): AgentRow | undefined =>
  store.get("SELECT * FROM agents WHERE workstream_id = ? AND name = ? AND closed_at IS NULL", workstream.id, name);

/** The row as it is now, since hooks and other invocations change it. */
export const reloadAgent = ({ store }: Context, agent: AgentRow): AgentRow =>
  store.get("SELECT * FROM agents WHERE id = ?", agent.id) ?? { ...agent, status: "terminated" };

export function findAgent(scope: Scope, reference: string): AgentRow {
  const name = localName(scope, reference);
  const agent = lookUpAgent(scope, name);
  if (agent) return agent;
  if (scope.store.get("SELECT 1 FROM agents WHERE workstream_id = ? AND name = ?", scope.workstream.id, name)) {
    throw new MusterError("AgentNotFoundError", `No agent ${name} in ${scope.workstream.name}: it was closed`, [
      step("read what it said and did", `mu transcript ${name} --agent`),
      step("list the agents", "mu agent list"),
    ]);
  }
  const names = agentsOf(scope).map((each) => each.name);
  throw new MusterError(
    "AgentNotFoundError",
    `No agent ${name} in ${scope.workstream.name}${didYouMean(name, names)}`,
    [step("list the agents", "mu agent list")],
  );
}

export const agentDied = (name: string): MusterError =>
  new MusterError("AgentDiedError", `${name} is terminated: its pane is gone, or its program exited`, [
    step("see its last output", `mu agent read ${name}`),
    step("start it again", `mu agent restart ${name}`),
  ]);

export function findLiveAgent(scope: Scope, reference: string): AgentRow {
  const agent = findAgent(scope, reference);
  if (agent.status === "terminated") throw agentDied(agent.name);
  return agent;
}

export const serverOfAgent = ({ env }: Context, { socket }: AgentRow): Server => ({ socket, env });
export const addressOf = ({ paneId, token }: AgentRow): PaneAddress => ({ paneId: paneId ?? "", mark: token });

/** Held by whoever is starting or ending the agent, so that nobody else takes its missing pane for a death. */
export const lifeLock = (scope: Scope, name: string): string => lockPath(scope, `agent-${name}`);

/** Its launch files, which no other user can read. */
export const agentFolder = (site: Site, name: string): string => workstreamPath(site, "agents", name);

/** Held by whoever is typing into its pane. */
export const inputLock = (scope: Scope, name: string): string => lockPath(scope, `input-${name}`);

/** What tells mu that a call is this launch's. */
export const identityVariables = ({ workstream }: Site, { name, token }: AgentRow): Record<string, string> => ({
  MU_SESSION: workstream.name,
  MU_AGENT_NAME: name,
  MU_AGENT_TOKEN: token,
});
