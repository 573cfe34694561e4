import { findProcess, listProcesses, type ProcessInfo, withDescendants } from "./process-table";
import { pollFor } from "./time";

const GRACE_MS = 1500;

export function signalProcess(target: ProcessInfo, signal: NodeJS.Signals): void {
  try {
    if (findProcess(target.pid)?.birth === target.birth) process.kill(target.pid, signal);
  } catch {
    // It ended by itself in between.
  }
}

/** A session's leader and all that it started, orphans included, less this process. */
export function familyOf(leader: number): ProcessInfo[] {
  const table = listProcesses();
  const roots = table.filter((each) => each.pid === leader || each.session === leader || each.group === leader);
  return withDescendants(roots, table).filter((each) => each.pid !== process.pid);
}

/** Asks the processes to end, then makes them. Returns when they, and what they started meanwhile, are gone. */
export async function endProcesses(targets: ProcessInfo[]): Promise<void> {
  let remaining = targets;
  const allGone = (): boolean => {
    remaining = remaining.filter((each) => findProcess(each.pid)?.birth === each.birth);
    return remaining.length === 0;
  };
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    if (allGone()) return;
    remaining = withDescendants(remaining, listProcesses()).filter((each) => each.pid !== process.pid);
    for (const each of remaining) signalProcess(each, signal);
    await pollFor(allGone, GRACE_MS);
  }
}
