import { lockPath, type Scope } from "../context/context";
import type { RunOutcome } from "../journal/events";
import { latestSeq, readEvents } from "../journal/log";
import { isLocked } from "../store/lock";

/** How each ending reads after "The run". */
export const RUN_ENDINGS: Record<RunOutcome | "killed", string> = {
  done: "finished",
  needs_person: "stopped, as the rest needs a person",
  timed_out: "ran out of time",
  interrupted: "was interrupted",
  in_progress: "did one round, and left agents at work",
  killed: "was killed before it could end",
};

export interface LastRun {
  /** Undefined when there has been no run. */
  state: RunOutcome | "killed" | "going" | undefined;
  /** When it ended, or if it has not, when it started. */
  at: number;
  /** How far the log has been read. */
  seq: number;
}

/** Given an earlier result, it reads only the entries that came since. */
export function readLastRun(scope: Scope, before: LastRun = { state: undefined, at: 0, seq: 0 }): LastRun {
  const seq = latestSeq(scope);
  const event = readEvents(scope, ["crew.run_started", "run.finished", "run.paused"], before.seq).at(-1);
  if (event && event.type !== "crew.run_started") return { state: event.data.outcome, at: event.at, seq };
  if (!event && before.state !== "going") return { ...before, seq };
  return { state: isLocked(lockPath(scope, "run")) ? "going" : "killed", at: (event ?? before).at, seq };
}
