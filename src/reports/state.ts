import { type Agent, toAgent } from "../agents/agent";
import { currentRests, type Rest } from "../agents/rests";
import { type List, listOf } from "../base/list";
import type { Context, Scope } from "../context/context";
import { type Orphan, surveyCrew } from "../crew/roster";
import { countByStatus, countNeedingPerson } from "../tasks/counts";
import { type IS, type Sort, selectTasks } from "../tasks/queries";
import { type Task, toTask } from "../tasks/task";
import { findTracks, type Track } from "../tasks/tracks";
import { toWorkspace, type Workspace } from "../workspaces/describe";
import { workspacesOf } from "../workspaces/workspace";
import { isPaused } from "../workstreams/pause";
import { allWorkstreams, scopeOf } from "../workstreams/scope";
import { type KnownPull, knownPull } from "../workstreams/stored-pull";
import { type Attention, findAttention } from "./attention";
import { type LandingQueue, readLandingQueue } from "./landing-queue";

export interface State {
  workstreamName: string;
  isPaused: boolean;
  agents: Agent[];
  /** The accounts that are at a limit, or need a log-in. */
  rests: Rest[];
  orphans: Orphan[];
  tracks: Track[];
  ready: Task[];
  inProgress: Task[];
  blocked: Task[];
  needsPerson: Task[];
  recentClosed: Task[];
  workspaces: Workspace[];
  landing: LandingQueue;
  pullRequest: KnownPull | null;
  attention: Attention[];
  counts: TaskCounts & { agents: number };
}

export type TaskCounts = Record<
  "tasks" | "ready" | "inProgress" | "blocked" | "needsPerson" | "closed" | "rejected" | "deferred" | "tracks",
  number
>;

export function countTasks(scope: Scope, tracks: Track[]): TaskCounts {
  const counts = countByStatus(scope);
  const ready = tracks.reduce((sum, track) => sum + track.readyCount, 0);
  const needsPerson = countNeedingPerson(scope);
  return {
    tasks: counts.all,
    ready,
    inProgress: counts.IN_PROGRESS,
    blocked: counts.OPEN - ready - needsPerson,
    needsPerson,
    closed: counts.CLOSED,
    rejected: counts.REJECTED,
    deferred: counts.DEFERRED,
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
      isPaused: isPaused(scope),
      agents,
      rests: currentRests(scope),
      orphans,
      tracks: tracks.slice(0, limit || undefined),
      ready: first("ready"),
      inProgress: first("inProgress"),
      blocked: first("blocked"),
      needsPerson: first("needsPerson", "age"),
      recentClosed: first("closed", "recency"),
      workspaces: workspacesOf(scope).map(toWorkspace),
      landing: readLandingQueue(scope),
      pullRequest: knownPull(scope),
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
