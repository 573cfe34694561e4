import { adapterNamed } from "../adapters/registry";
import { type AgentRow, findLiveAgent, toAgent } from "../agents/agent";
import { leadsAtWork } from "../agents/lists";
import { LEAD } from "../base/limits";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { callCouriers, jobLock } from "../messages/courier";
import { runningAgent } from "../messages/post";
import { cleanText, sendMessage } from "../messages/send";
import { LESSON, lessonAsPrompt } from "../prompts/lead";
import { watchCommits } from "../store/commit-signal";
import { tryLock } from "../store/lock";
import { afterCommit } from "./after-commit";
import { reconcile } from "./reconcile";
import { type LeadOptions, type Spawned, spawnLead } from "./spawn";

/** Starts an orchestrating agent in the session. One that is running already just gets the goal. */
export async function startLead(scope: Scope, goal: string | undefined, options: LeadOptions): Promise<Spawned> {
  const text = goal === undefined ? undefined : cleanText(goal);
  const running = runningAgent(scope, LEAD);
  if (running && (options.role || options.model))
    scope.warn("The lead is running already, and keeps its role and model. For others, first run: mu agent close lead");
  const spawned = running
    ? { agent: toAgent(scope, running), workspace: null, changed: false }
    : await spawnLead(scope, options, LESSON);
  const agent = findLiveAgent(scope, LEAD);
  // A program that mu has no adapter for can be taught only in a prompt.
  const prompt = running || adapterNamed(agent.adapter) ? text : lessonAsPrompt(agent, text);
  const message = prompt === undefined ? undefined : await sendMessage(scope, LEAD, prompt);
  await callCouriers(scope);
  return { ...spawned, message };
}

/**
 * Nothing reports a worker's death, and a lead that does not poll would never hear of it. So while its crew has work in
 * hand, this job of the tmux server reconciles on its behalf.
 */
export async function keepLookout(scope: Scope): Promise<void> {
  const release = await pollFor(() => tryLock(jobLock(scope, "lookout", LEAD)), 100);
  if (!release) return;
  const isOurs = ({ workstreamId }: AgentRow): boolean => workstreamId === scope.workstream.id;
  let lookedAt = 0;
  for await (const _ of watchCommits(scope.store.path, { everyMs: 3000 })) {
    if (Date.now() - lookedAt > 2500) {
      lookedAt = Date.now();
      await reconcile(scope, isOurs);
      if (!leadsAtWork(scope).some(isOurs)) break;
    } else await afterCommit(scope);
    await callCouriers(scope);
  }
  release();
}
