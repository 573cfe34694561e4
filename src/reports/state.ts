import { type Agent, toAgent } from "../agents/agent";
import { type List, listOf } from "../base/list";
import type { Context, Scope } from "../context/context";
import { type Orphan, surveyCrew } from "../crew/roster";
import { IS, type Sort, selectTasks } from "../tasks/queries";
import { type Status, type Task, toTask } from "../tasks/task";
import { findTracks, type Track } from "../tasks/tracks";
import type { Workspace } from "../workspaces/describe";
import { toWorkspace } from "../workspaces/describe";
import { workspacesOf } from "../workspaces/workspace";
import { allWorkstreams, scopeOf } from "../workstreams/scope";
import { type Attention, findAttention } from "./attention";

export interface State {
  workstreamName: string;
  agents: Agent[];
  orphans: Orphan[];
  tracks: Track[];
  ready: Task[];
  inProgress: Task[];
  blocked: Task[];
  needsPerson: Task[];
  recentClosed: Task[];
  workspaces: Workspace[];
  attention: Attention[];
  counts: Record<
    | "tasks"
    | "ready"
    | "inProgress"
    | "blocked"
    | "needsPerson"
    | "closed"
    | "rejected"
    | "deferred"
    | "tracks"
    | "agents",
    number
  >;
}

export type TaskCounts = Omit<State["counts"], "agents">;

export function countTasks({ store, workstream }: Scope, tracks: Track[]): TaskCounts {
  const totals = store.all<{ status: Status; total: number }>(
    "SELECT status, count(*) AS total FROM tasks WHERE workstream_id = ? GROUP BY status",
    workstream.id,
  );
  const count = (wanted: Status): number => totals.find(({ status }) => status === wanted)?.total ?? 0;
  const ready = tracks.reduce((sum, track) => sum + track.readyCount, 0);
  const needsPerson = store.number(
    `SELECT count(*) FROM tasks t WHERE workstream_id = ? AND ${IS.needsPerson}`,
    workstream.id,
  );
  return {
    tasks: totals.reduce((sum, { total }) => sum + total, 0),
    ready,
    inProgress: count("IN_PROGRESS"),
    blocked: count("OPEN") - ready - needsPerson,
    needsPerson,
    closed: count("CLOSED"),
    rejected: count("REJECTED"),
    deferred: count("DEFERRED"),
    tracks: tracks.length,
  };
}

/** Lists at most `limit` of each kind of task and of tracks, or with zero all of them. */
export async function readState(scope: Scope, limit = 50): Promise<State> {
  const { store, workstream } = scope;
  const { observations, orphans } = await surveyCrew(scope);
  const agents = observations.map(({ agent }) => toAgent(scope, agent));
  return store.read(() => {
    const first = (kind: keyof typeof IS, sort?: Sort): Task[] =>
      selectTasks(scope, kind, limit, sort).map((row) => toTask(scope, row));
    const tracks = findTracks(scope);
    return {
      workstreamName: workstream.name,
      agents,
      orphans,
      tracks: tracks.slice(0, limit || undefined),
      ready: first("ready"),
      inProgress: first("inProgress"),
      blocked: first("blocked"),
      needsPerson: first("needsPerson", "age"),
      recentClosed: first("closed", "recency"),
      workspaces: workspacesOf(scope).map(toWorkspace),
      attention: findAttention(scope, observations),
      counts: { ...countTasks(scope, tracks), agents: agents.length },
    };
  });
}

export async function readAllStates(context: Context, limit?: number): Promise<List<State>> {
  const states: State[] = [];
  for (const workstream of allWorkstreams(context)) states.push(await readState(scopeOf(context, workstream), limit));
  return listOf(states);
}
