import type { Dialog } from "../adapters/dialog";

/** `in_progress` is the end of a single round that left agents at work. */
export type RunOutcome = "done" | "in_progress" | "needs_person" | "timed_out" | "interrupted";

/** What was to land: a task's submission, or an agent's own commits. Release 0.1 stored no `number`. */
export type LandingSubject = { task: string; number?: number } | { task?: never; agent: string };

type Nothing = Record<string, never>;
type OfRow = { id: number };
type OfAgent = { agent: string };
type OfTask = { task: string };
type OfSubmission = OfTask & { number: number };
type OfClaim = OfTask & { owner?: string | null };
type OfRefusal = OfAgent & { account: string; kind: string; message: string; resetsAt: string | null };
type OfPull = { number: number; url: string };
type OfLanding = LandingSubject & { commits: string[]; files: string[] };

/** The data of each type of event. Old logs hold these names and users' scripts read them, so they never change. */
export interface EventData {
  "account.limited": OfRefusal;
  "account.refused": OfRefusal;
  "account.resumed": { account: string };
  "action.undone": OfRow;
  "agent.adopted": OfAgent;
  "agent.approved": OfAgent & Partial<Dialog>;
  "agent.closed": OfAgent;
  "agent.denied": OfAgent & Partial<Dialog>;
  "agent.dialog": OfAgent & Partial<Dialog>;
  "agent.died": OfAgent;
  "agent.freed": OfAgent;
  "agent.interrupted": OfAgent;
  "agent.keys": OfAgent;
  "agent.kicked": OfAgent & { signal: string };
  "agent.restarted": OfAgent & { conversation: "resumed" | "fresh" | "lost" };
  "agent.timed_out": OfAgent & { hasStopped: boolean };
  "agent.spawned": OfAgent & { cli: string };
  "crew.paused": Nothing;
  "crew.resumed": Nothing;
  /** Programs take any type that begins with `run.` for the end of a run. */
  "crew.run_started": Nothing;
  "gate.flaky": { commit: string; names: string[] };
  "gate.target_failed": { commit: string };
  "group.closed": OfTask;
  "host.back": { host: string };
  "host.lost": { host: string; reason: string };
  "host.timed_out": { host: string; tasks: string[] };
  "memory.added": OfRow;
  "memory.removed": OfRow;
  "message.cancelled": OfAgent & (OfRow | { count: number });
  "message.delivered": OfAgent & OfRow;
  "message.sent": OfAgent & OfRow;
  "message.unconfirmed": OfAgent & OfRow;
  "plan.approved": OfTask;
  "plan.proposed": OfTask;
  "plan.sent_back": OfTask;
  "pr.answered": OfPull & OfTask;
  "pr.checked": OfPull & { checks: string; commit: string };
  "pr.closed": OfPull;
  "pr.merged": OfPull;
  "pr.opened": OfPull;
  "pr.pushed": { branch: string; commit: string };
  "pr.reopened": OfPull;
  "pr.stuck": OfPull & { why: string };
  "pr.took_in": { branch: string; commit: string };
  "question.answered": OfAgent & OfRow;
  "question.asked": OfAgent & OfRow;
  "review.approved": OfSubmission;
  "review.dropped": OfTask & OfAgent;
  "review.needed": OfSubmission;
  "review.prompted": OfTask & OfAgent;
  "review.sent_back": OfSubmission;
  "review.started": OfSubmission & OfAgent;
  "run.finished": { outcome: RunOutcome };
  "run.paused": { outcome: RunOutcome };
  "snapshot.restored": OfRow;
  "sql.written": { changes: number };
  "task.added": OfTask;
  "task.attempt_failed": OfTask & OfAgent;
  "task.blocked": OfTask & { blockers: string[] };
  "task.claimed": OfTask & { owner: string };
  "task.closed": OfClaim;
  "task.deferred": OfTask;
  "task.deleted": OfTask;
  "task.dispatched": OfTask & OfAgent;
  "task.failed": OfClaim;
  "task.imported": { added: number; updated: number };
  "task.moved": OfTask & OfAgent;
  "task.noted": OfTask;
  "task.opened": OfClaim;
  "task.reaped": OfClaim;
  "task.rejected": OfTask;
  "task.released": OfClaim;
  "task.reminded": OfTask & OfAgent;
  "task.retried": OfTask & OfAgent;
  "task.strayed": OfTask;
  "task.unblocked": OfTask & { blockers: string[] };
  "task.updated": OfTask & { fields: string[] };
  "work.blocked": OfLanding;
  "work.conflict": OfLanding;
  "work.empty": OfLanding;
  "work.gate_failed": OfLanding;
  "work.held_back": OfTask;
  "work.held_back_submitted": OfTask;
  "work.landed": OfLanding;
  "work.landed_by_hand": OfSubmission;
  "work.rescued": OfAgent & OfRow;
  "workspace.created": OfAgent;
  "workspace.freed": OfAgent;
  "workspace.recreated": OfAgent;
  "workspace.refreshed": OfAgent;
  "workspace.set_up": OfAgent & { milliseconds: number };
  "workstream.created": Nothing;
  "workstream.destroyed": Nothing;
  "workstream.imported": Nothing;
  "workstream.updated": { settings: string[] };
}

export type EventType = keyof EventData;

export type LoggedEvent<Type extends EventType> = { [Each in Type]: { type: Each; data: EventData[Each] } }[Type];

/** What a reader makes of each type of event that it cares about. */
export type EventReaders<Result> = { [Type in EventType]?: (data: EventData[Type]) => Result };

/** Gives undefined for a log entry that has no reader. */
export function readEvent<Result>(
  readers: EventReaders<Result>,
  entry: { type: string | null; data: object },
): Result | undefined {
  // `logEvent` checked the data against its type when it was stored.
  const reader = readers[entry.type as EventType] as ((data: object) => Result) | undefined;
  return reader?.(entry.data);
}
