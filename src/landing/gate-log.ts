import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../base/errors";
import { type Scope, workstreamPath } from "../context/context";
import type { TaskRow } from "../tasks/task";
import { type GateRunRow, latestGateRunOf } from "./gate-runs";

// Logs are files, since each snapshot copies the whole database.

const MOST_BYTES = 200_000_000;

const folderOf = (scope: Scope): string => workstreamPath(scope, "gate-logs");
const fileOf = (scope: Scope, { id }: GateRunRow): string => join(folderOf(scope), `${id}.log`);

function dropOldest(folder: string): void {
  const newestFirst = readdirSync(folder).sort((a, b) => Number.parseInt(b, 10) - Number.parseInt(a, 10));
  let bytes = 0;
  for (const name of newestFirst) {
    bytes += statSync(join(folder, name)).size;
    if (bytes > MOST_BYTES) rmSync(join(folder, name));
  }
}

/** A log that cannot be kept, as on a full disk, is no reason to lose the verdict. */
export function keepGateLog(scope: Scope, run: GateRunRow, log: string): void {
  try {
    mkdirSync(folderOf(scope), { recursive: true, mode: 0o700 });
    writeFileSync(fileOf(scope, run), log, { mode: 0o600 });
    dropOldest(folderOf(scope));
  } catch (error) {
    scope.warn(`The gate's log was not kept: ${messageOf(error)}`);
  }
}

export interface GateLog {
  outcome: GateRunRow["outcome"];
  /** The tasks whose work was in the gate. */
  tasks: string[];
  text: string;
}

/** The last gate that had the task's work in it. Where its log is gone, the lines that were quoted stand for it. */
export function gateLogOf(scope: Scope, task: Pick<TaskRow, "name">): GateLog | null {
  const run = latestGateRunOf(scope, task.name);
  if (!run) return null;
  const file = fileOf(scope, run);
  const text = existsSync(file) ? readFileSync(file, "utf8") : run.output;
  return { outcome: run.outcome, tasks: JSON.parse(run.names), text };
}
