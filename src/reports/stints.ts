import type { Scope } from "../context/context";
import { readEvents } from "../journal/log";

/** One claim. Its tokens count until its owner's next claim or prompt, since the turn goes on after the task closes. */
export interface Stint {
  task: string;
  owner: string;
  from: number;
  to?: number;
  tokensUntil?: number;
}

const ENDS = [
  "task.closed",
  "task.released",
  "task.reaped",
  "task.rejected",
  "task.deferred",
  "task.deleted",
  "task.attempt_failed",
  "task.failed",
  "task.moved",
  "task.opened",
] as const;

export function readStints(scope: Scope): Stint[] {
  const stints: Stint[] = [];
  const latestOfTask = new Map<string, Stint>();
  const latestOfAgent = new Map<string, Stint>();
  for (const { type, data, at } of readEvents(scope, [...ENDS, "task.claimed", "message.delivered"])) {
    if (type === "message.delivered") {
      const stint = latestOfAgent.get(data.agent);
      if (stint?.to !== undefined) stint.tokensUntil ??= at;
      continue;
    }
    const ended = latestOfTask.get(data.task);
    if (ended) ended.to ??= at;
    if (type !== "task.claimed") continue;
    const previous = latestOfAgent.get(data.owner);
    if (previous) previous.tokensUntil ??= at;
    const stint = { task: data.task, owner: data.owner, from: at };
    stints.push(stint);
    latestOfTask.set(data.task, stint);
    latestOfAgent.set(data.owner, stint);
  }
  return stints;
}
