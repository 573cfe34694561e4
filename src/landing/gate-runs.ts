import { isoTime } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { isLocked } from "../store/lock";

/** One run of the gate. Its outcome and its end are null while it goes on. */
export interface GateRunRow {
  id: number;
  workstreamId: number;
  /** The tree and the settings that it ran with. Runs with one subject should have one outcome. */
  subject: string;
  commitId: string;
  /** A JSON list of the tasks, or the agent, whose work was on top of the target. It is empty for the target alone. */
  names: string;
  outcome: "passed" | "failed" | "could not run" | "stopped" | null;
  /** The failing lines of one that did not pass. */
  output: string;
  startedAt: number;
  /** The part of its time that went to the checkout and the set-up. */
  setupMs: number;
  endedAt: number | null;
}

export const startGateRun = (scope: Scope, subject: string, commitId: string, names: string[]): GateRunRow =>
  scope.store.insert<GateRunRow>("gate_runs", {
    workstreamId: scope.workstream.id,
    subject,
    commitId,
    names: JSON.stringify(names),
    startedAt: scope.now(),
  });

export function endGateRun({ store, now }: Scope, run: GateRunRow, ending: Partial<GateRunRow>): void {
  store.update("gate_runs", run, { ...ending, endedAt: now() });
}

const latestGateRun = ({ store, workstream }: Scope, test = "true"): GateRunRow | undefined =>
  store.get(`SELECT * FROM gate_runs WHERE workstream_id = ? AND ${test} ORDER BY id DESC LIMIT 1`, workstream.id);

/** Drops the run that a killed landing left open. The caller holds the landing lock. */
export function dropAbandonedGateRun(scope: Scope): void {
  const last = latestGateRun(scope);
  if (last?.outcome === null) scope.store.run("DELETE FROM gate_runs WHERE id = ?", last.id);
}

export function lastGateMs(scope: Scope): number {
  const last = latestGateRun(scope, "outcome IN ('passed', 'failed')");
  return last?.endedAt ? last.endedAt - last.startedAt - last.setupMs : 0;
}

export const passedLastTime = ({ store, workstream }: Scope, subject: string): boolean =>
  store.column<string>(
    "SELECT outcome FROM gate_runs WHERE workstream_id = ? AND subject = ? ORDER BY id DESC LIMIT 1",
    workstream.id,
    subject,
  )[0] === "passed";

/** The target's own failure, unless the target or some work on top of it has passed since. */
export function redTargetRun(scope: Scope): GateRunRow | undefined {
  const last = latestGateRun(scope, "(outcome = 'passed' OR (outcome = 'failed' AND names = '[]'))");
  return last?.outcome === "failed" ? last : undefined;
}

export interface RunningGate {
  /** The tasks, or the agent, whose work is in it. None when it runs on the target alone. */
  names: string[];
  startedAt: string;
}

export function runningGate(scope: Scope): RunningGate | null {
  const last = latestGateRun(scope);
  if (last?.outcome !== null || !isLocked(lockPath(scope, "landing"))) return null;
  return { names: JSON.parse(last.names), startedAt: isoTime(last.startedAt) };
}

export const gateRunsOf = ({ store, workstream }: Scope): GateRunRow[] =>
  store.all("SELECT * FROM gate_runs WHERE workstream_id = ? ORDER BY id", workstream.id);

/** The last that came to a verdict with this work in it. */
export const latestGateRunOf = ({ store, workstream }: Scope, name: string): GateRunRow | undefined =>
  store.get(
    `SELECT * FROM gate_runs WHERE workstream_id = ? AND outcome != 'stopped' AND ? IN (SELECT value FROM json_each(names))
     ORDER BY id DESC LIMIT 1`,
    workstream.id,
    name,
  );
