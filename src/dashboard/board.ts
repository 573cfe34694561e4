import { type Agent, type AgentRow, agentsOf, toAgent } from "../agents/agent";
import type { Observation } from "../agents/observe";
import type { Scope } from "../context/context";
import { type LogEntry, readLog } from "../journal/log";
import { type RunningGate, runningGate } from "../landing/gate-runs";
import { pendingTasks } from "../landing/select";
import { type Attention, findAttention } from "../reports/attention";
import { type LastRun, readLastRun } from "../reports/last-run";
import { countTasks, type TaskCounts } from "../reports/state";
import { type Headline, lastClosed, matchTasks, type Outline, outlineTrack } from "../tasks/outline";
import { selectTasks } from "../tasks/queries";
import { submissionsInReview } from "../tasks/reviews";
import type { TaskRow } from "../tasks/task";
import { findTracks, type Track } from "../tasks/tracks";
import { type KnownPull, knownPull } from "../workstreams/stored-pull";
import { commandToGoOn } from "../workstreams/stored-run";

/** All that the dashboard lists of one workstream. */
export interface Board {
  agents: Agent[];
  attention: Attention[];
  gate: RunningGate | null;
  /** The number of each submission in review, by its task. */
  inReview: Map<string, number>;
  lastRun: LastRun;
  pullRequest: KnownPull | null;
  /** The `mu run` that goes on with the latest run's options. */
  runCommand: string;
  log: LogEntry[];
  graph: Graph;
  /** The tasks that the filter finds, when there is one. */
  matches?: Headline[];
}

interface Graph {
  version: number;
  counts: TaskCounts;
  outlines: Outline[];
  closed: Headline[];
  /** Of the tasks in progress, by name. */
  titles: Map<string, string>;
  toLand: Pick<TaskRow, "name" | "title" | "workAgent" | "updatedAt">[];
}

const MOST = { rows: 400, rowsOfTrack: 60, closed: 20, titles: 500, matches: 200, log: 100, logText: 500 };

/** Changes with every task, edge and note, since each change to one leaves a before-image. */
export const graphVersion = ({ store }: Scope): number => store.number("SELECT max(id) FROM changes");

function outlineLargest(scope: Scope, tracks: Track[]): Outline[] {
  let rows = 0;
  return tracks.flatMap((track) => {
    if (rows >= MOST.rows) return [];
    const outline = outlineTrack(scope, track, MOST.rowsOfTrack);
    rows += outline.branches.length;
    return outline;
  });
}

function readGraph(scope: Scope): Graph {
  const tracks = findTracks(scope);
  return {
    version: graphVersion(scope),
    counts: countTasks(scope, tracks),
    outlines: outlineLargest(scope, tracks),
    closed: lastClosed(scope, MOST.closed),
    titles: new Map(selectTasks(scope, "inProgress", MOST.titles).map(({ name, title }) => [name, title])),
    toLand: pendingTasks(scope).map(({ name, title, workAgent, updatedAt }) => ({ name, title, workAgent, updatedAt })),
  };
}

// worker-2 comes before worker-10.
const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
const byNumberedName = (a: AgentRow, b: AgentRow): number => (padded(a.name) < padded(b.name) ? -1 : 1);

/** The last look at an agent holds until the store has something newer, from a hook or another command. */
function latest(agent: AgentRow, observations: Observation[]): Observation {
  const seen = observations.find((each) => each.agent.token === agent.token);
  const isCurrent = seen?.agent.statusSince === agent.statusSince && !seen.isTentative;
  return isCurrent ? seen : { agent, why: "" };
}

/** Reads the store only, and of the graph nothing that is the same as `before`. */
export function readBoard(scope: Scope, observations: Observation[], filter: string, before?: Board): Board {
  return scope.store.read(() => {
    const crew = agentsOf(scope)
      .sort(byNumberedName)
      .map((agent) => latest(agent, observations));
    const graph = before?.graph.version === graphVersion(scope) ? before.graph : readGraph(scope);
    const since = before?.log.at(-1)?.seq ?? 0;
    const logOf = (limit: number): LogEntry[] => readLog(scope, { workstreamId: scope.workstream.id, limit });
    const log =
      before && (logOf(1)[0]?.seq ?? 0) === since
        ? before.log
        : logOf(MOST.log).map((entry) => ({ ...entry, payload: entry.payload.slice(0, MOST.logText) }));
    const knownMatches = graph === before?.graph ? before.matches : undefined;
    return {
      agents: crew.map(({ agent }) => toAgent(scope, agent)),
      // A run's end has a line of its own.
      attention: findAttention(scope, crew).filter(({ kind }) => kind !== "run_finished"),
      lastRun: readLastRun(scope, before?.lastRun),
      pullRequest: knownPull(scope),
      gate: runningGate(scope),
      inReview: new Map(submissionsInReview(scope).map(({ taskName, number }) => [taskName, number])),
      runCommand: commandToGoOn(scope),
      log,
      graph,
      matches: filter ? (knownMatches ?? matchTasks(scope, filter, MOST.matches)) : undefined,
    };
  });
}
