import { adapterNamed } from "../adapters/registry";
import { findLiveAgent, toAgent } from "../agents/agent";
import { LEAD } from "../base/limits";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { callCouriers, jobLock } from "../messages/courier";
import { runningAgent } from "../messages/post";
import { cleanText, sendMessage } from "../messages/send";
import { fromMuster } from "../prompts/brief";
import { watchCommits } from "../store/commit-signal";
import { tryLock } from "../store/lock";
import { afterCommit, LEADS_AT_WORK } from "./after-commit";
import { reconcile } from "./reconcile";
import { type LeadOptions, type Spawned, spawnLead } from "./spawn";

const LESSON = `You lead a crew of coding agents through the \`mu\` command. Plan the work, hand it out, and judge it; leave the editing to the crew.

Plan:
- mu task add --title "<title>" --description "<all that a newcomer needs>" [--blocked-by <ids>] [--files <globs>] [--check <command>] [--needs-plan]
- mu task import <plan.md>, where each "## heading" is a task, with "after: <ids>" under it
- mu workstream set --gate "<the project's test command>"
- mu memory add "<a fact that every worker should know>"

Hand out and land:
- mu run --once lands finished work, starts agents, and gives each a ready task. Run it at the start, and whenever a task has closed.
- By hand: mu agent spawn <name> --workspace; mu dispatch <task> --to <name>; mu diff <task>; mu land <task>

You get a message when a task closes or fails, an agent shows a dialog, or a worker asks or has a plan. So never poll or sleep: end your turn.
- A question: mu reply <id> "<answer>"
- A plan: mu task approve <task>, or mu task revise <task> "<what to change>"
- A dialog: mu agent read <name>, then mu agent approve <name> or mu agent deny <name>
- A failure: mu task show <task>, improve it with mu task note or mu task update, then mu task open <task>
- To steer a worker: mu agent send <name> "<text>"

mu state shows how things stand. Every verb has --help, and an error names the command to try next.`;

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
  const prompt =
    running || adapterNamed(agent.adapter)
      ? text
      : fromMuster(agent, "How to lead", LESSON, text ? `Your goal: ${text}` : "");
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
  let lookedAt = 0;
  for await (const _ of release ? watchCommits(scope.store.path, { everyMs: 3000 }) : []) {
    const isDue = Date.now() - lookedAt > 2500;
    if (isDue) lookedAt = Date.now();
    await (isDue ? reconcile(scope, ({ workstreamId }) => workstreamId === scope.workstream.id) : afterCommit(scope));
    if (isDue && !scope.store.get(`${LEADS_AT_WORK} AND workstream_id = ?`, scope.workstream.id)) break;
    await callCouriers(scope);
  }
  release?.();
}
