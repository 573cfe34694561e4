import { findBoxEdges } from "../adapters/input-box";
import { type AgentRow, isIdle } from "../agents/agent";
import { type LiveObservation, observeLiveAgent, observeUntilSettled } from "../agents/observe";
import { NO_TROUBLE } from "../agents/trouble";
import { MusterError } from "../base/errors";
import { LEAD } from "../base/limits";
import { excerpt } from "../base/text";
import type { Scope } from "../context/context";
import { isLocked } from "../store/lock";
import { isPaused } from "../workstreams/pause";
import { finishMessage, lastTypedTo, type MessageRow, questionLock, type Reason, reloadMessage } from "./message";
import { holdsText } from "./recognise";
import { finishTyping, type Typing, typeIn } from "./type-in";

const isJudgedByScreen = ({ adapter, hookState }: AgentRow): boolean =>
  hookState === null && (adapter === null || adapter === "shell");

/**
 * With no adapter and no hooks, "busy" is a guess, and what is typed ahead is read when the program is ready.
 * A program with an input box reads keys during a turn, and may stop that turn or join the messages into one.
 * A shell counts as busy for as long as it runs such a program, so there a message cannot wait.
 */
const takesTypeAhead = ({ agent, screen }: LiveObservation): boolean =>
  isJudgedByScreen(agent) && (agent.adapter === "shell" || agent.promptedAt === null || !findBoxEdges(screen.lines));

function findObstacle(scope: Scope, observation: LiveObservation): Reason | undefined {
  const { agent, reading } = observation;
  if (agent.status === "spawning") return "starting";
  if (agent.status === "needs_permission" || reading.state === "dialog") return "dialog";
  const last = lastTypedTo(scope, agent.name);
  if (reading.draft || (last?.state === "unconfirmed" && holdsText(observation, last.text))) return "draft";
  return isIdle(agent.status) || takesTypeAhead(observation) ? undefined : "busy";
}

function firstWaiting({ store, workstream }: Scope, agent: AgentRow, test: string): MessageRow | undefined {
  return store.get(
    `SELECT * FROM messages WHERE ${test} AND workstream_id = ? AND recipient = ? ORDER BY id LIMIT 1`,
    workstream.id,
    agent.name,
  );
}

export function recordReason({ store, workstream }: Scope, agent: AgentRow, reason: Reason): Reason {
  const outdated = "state IN ('queued', 'pasted') AND workstream_id = ? AND recipient = ? AND reason IS NOT ?";
  const values = [workstream.id, agent.name, reason];
  // A write wakes every waiter, so only when it says something new.
  if (store.number(`SELECT count(*) FROM messages WHERE ${outdated}`, ...values))
    store.run(`UPDATE messages SET reason = ? WHERE ${outdated}`, reason, ...values);
  return reason;
}

async function conclude(
  scope: Scope,
  agent: AgentRow,
  message: MessageRow,
  typing: Promise<Typing>,
): Promise<Reason | "typed"> {
  const outcome = await typing.catch((error): Typing => {
    // After a tmux failure the text may still be in the box, and the next attempt finds out.
    if (!(error instanceof MusterError && error.name === "AgentDiedError")) throw error;
    return /^\s*(\/|exit\b)/.test(message.text) || isJudgedByScreen(agent) ? "sent" : "unconfirmed";
  });
  if (outcome === "dialog" || outcome === "draft") return recordReason(scope, agent, outcome);
  finishMessage(scope, message, outcome, excerpt(message.text));
  return "typed";
}

/** Types the next message that may go now, or says what stops it. The caller holds the agent's input lock. */
export async function deliverNext(scope: Scope, row: AgentRow): Promise<Reason | "typed" | "empty"> {
  const { store } = scope;
  const abandoned = firstWaiting(scope, row, "state = 'pasted'");
  if (abandoned) return conclude(scope, row, abandoned, finishTyping(scope, abandoned, row));
  const oldest = firstWaiting(scope, row, "state = 'queued'");
  if (!oldest) return "empty";
  if (row.name !== LEAD && isPaused(scope)) return recordReason(scope, row, "paused");
  if (oldest.replyTo !== null && isLocked(questionLock(scope, oldest.replyTo))) return recordReason(scope, row, "busy");

  const glance = isJudgedByScreen(row) ? await observeLiveAgent(scope, row) : undefined;
  const observation = glance && takesTypeAhead(glance) ? glance : await observeUntilSettled(scope, row);
  const obstacle = findObstacle(scope, observation);
  const canSteer =
    obstacle === "busy" && observation.reading.state !== "unknown" && observation.reading.state !== "starting";
  const next = obstacle ? canSteer && firstWaiting(scope, row, "state = 'queued' AND steers") : oldest;
  if (!next) return recordReason(scope, row, obstacle ?? "busy");

  const message = store.write(() => {
    if (reloadMessage(scope, next).state !== "queued") return undefined;
    const now = scope.now();
    const statusSince = observation.agent.status === "busy" ? undefined : now;
    store.update("agents", row, { promptedAt: now, idleScreen: null, ...NO_TROUBLE, status: "busy", statusSince });
    return store.update("messages", next, { state: "pasted", reason: null, updatedAt: now });
  });
  return message
    ? conclude(scope, observation.agent, message, typeIn(scope, message, observation))
    : deliverNext(scope, row);
}
