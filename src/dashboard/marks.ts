import { type Agent, type AgentStatus, isIdle } from "../agents/agent";
import { formatDuration } from "../base/text";
import type { Attention } from "../reports/attention";
import type { Headline } from "../tasks/outline";
import type { Style } from "./text";

/** Each state has a sign and a word of its own, so that none depends on colour. */
export interface Mark {
  sign: string;
  word: string;
  style: Style;
}

export const AGENT_MARKS: Record<AgentStatus | "asking", Mark> = {
  busy: { sign: "●", word: "busy", style: "cyan" },
  needs_input: { sign: "○", word: "idle", style: "green" },
  free: { sign: "○", word: "free", style: "green" },
  needs_permission: { sign: "◆", word: "dialog", style: "yellow" },
  asking: { sign: "◆", word: "asking", style: "yellow" },
  spawning: { sign: "◌", word: "starting", style: "blue" },
  unreachable: { sign: "?", word: "unreachable", style: "red" },
  terminated: { sign: "✗", word: "dead", style: "red" },
};

/** An agent that waits in `mu ask` is busy to its CLI, but it is the person who has to act. */
export function markOfAgent({ name, status }: Agent, attention: Attention[]): Mark {
  const hasAsked = attention.some((each) => each.kind === "question" && each.name === name);
  return AGENT_MARKS[hasAsked && (status === "busy" || isIdle(status)) ? "asking" : status];
}

export const TASK_MARKS = {
  IN_PROGRESS: { sign: "●", word: "in progress", style: "cyan" },
  ready: { sign: "○", word: "ready", style: "yellow" },
  needsPerson: { sign: "◆", word: "needs you", style: "red" },
  OPEN: { sign: "◌", word: "blocked", style: "dim" },
  CLOSED: { sign: "✓", word: "closed", style: "green" },
  REJECTED: { sign: "✗", word: "rejected", style: "red" },
  DEFERRED: { sign: "-", word: "deferred", style: "dim" },
} satisfies Record<string, Mark>;

export function markOfTask(task: Pick<Headline, "status" | "isReady" | "needsPerson">): Mark {
  if (task.needsPerson) return TASK_MARKS.needsPerson;
  return TASK_MARKS[task.isReady ? "ready" : task.status];
}

const MINUTE = 60_000;

/** In whole minutes, so that a crew at rest needs no new frame each second. */
export function age(since: number): string {
  const minutes = Math.floor((Date.now() - since) / MINUTE);
  if (minutes >= 48 * 60) return `${Math.floor(minutes / (24 * 60))}d`;
  return minutes < 1 ? "<1m" : formatDuration(minutes * MINUTE);
}
