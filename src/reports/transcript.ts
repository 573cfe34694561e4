import type { Turn } from "../adapters/turns/turns";
import type { AgentRow } from "../agents/agent";
import { fetchRecords } from "../agents/host-records";
import { agentsEverIn } from "../agents/lists";
import { captureScrollback } from "../agents/scrollback";
import { MusterError, step } from "../base/errors";
import { groupBy, oncePer } from "../base/list";
import { didYouMean, isoTime } from "../base/text";
import { localName, type Scope } from "../context/context";
import { allStatuses } from "../tasks/counts";
import { lookUpTask, type TaskRow } from "../tasks/task";
import { type AgentTurns, openAgentTurns } from "./agent-turns";
import { readStints } from "./stints";

export type { Turn } from "../adapters/turns/turns";

/** What one agent said and did: in one attempt at a task, in one review of it, or in its whole life. */
export interface Conversation {
  agentName: string;
  cli: string;
  /** Null for an agent's whole life. */
  purpose: "attempt" | "review" | null;
  startedAt: string;
  /** `cli` is the CLI's own record. `mu` is what mu kept, where there is no such record: it has no tool calls. */
  source: "cli" | "mu";
  turns: Turn[];
}

export interface Transcript {
  name: string;
  of: "task" | "agent";
  /** Oldest first. */
  conversations: Conversation[];
}

/** A time for which an agent had a task. With no `to`, it still has. */
interface Spell {
  purpose: "attempt" | "review";
  task: string;
  owner: string;
  from: number;
  to?: number | null;
}

/** A scope lasts for one operation, so what is read once for all of its tasks stays true for long enough. */
const historyOf = oncePer((scope: Scope) => {
  const reviews = scope.store.all<Spell>(
    `SELECT 'review' AS purpose, t.name AS task, reviewer AS owner, started_at AS "from", ended_at AS "to"
      FROM reviews r JOIN submissions s ON s.id = submission_id JOIN tasks t ON t.id = s.task_id WHERE r.workstream_id = ?`,
    scope.workstream.id,
  );
  const attempts = readStints(scope).map((stint): Spell => ({ ...stint, purpose: "attempt" }));
  const spells = [...attempts, ...reviews].sort((a, b) => a.from - b.from);
  return {
    byTask: groupBy(spells, ({ task }) => task),
    byOwner: groupBy(spells, ({ owner }) => owner),
    agents: groupBy(agentsEverIn(scope), ({ name }) => name),
    brief: oncePer((agent: AgentRow) => openAgentTurns(scope, agent, false)),
    full: oncePer((agent: AgentRow) => openAgentTurns(scope, agent, true)),
  };
});

function turnsOfAgent(scope: Scope, agent: AgentRow, isFull: boolean): AgentTurns {
  const { brief, full } = historyOf(scope);
  return isFull ? full(agent) : brief(agent);
}

/** An agent goes on after it has closed its task, so its turns count until its next prompt or its next task. */
function during(turns: Turn[], { from, to }: Spell, nextFrom: number): Turn[] {
  const [start, end] = [isoTime(from), to ? isoTime(to) : undefined];
  const own = turns.filter(({ at }) => at >= start && Date.parse(at) < nextFrom);
  const nextPrompt = own.findIndex(({ kind, at }) => kind === "prompt" && end !== undefined && at > end);
  if (nextPrompt >= 0) own.length = nextPrompt;
  if (own.length === 0 || own[0]?.kind === "prompt") return own;
  // An agent that claims a task by itself does so in the middle of a turn.
  const opening = turns.findLast(({ kind, at }) => kind === "prompt" && at < start);
  return opening ? [opening, ...own] : own;
}

function conversationOf(agent: AgentRow, recorded: Turn[], kept: () => Turn[], spell?: Spell): Conversation {
  return {
    agentName: agent.name,
    cli: agent.cli,
    purpose: spell?.purpose ?? null,
    startedAt: isoTime(spell?.from ?? agent.createdAt),
    source: recorded.length > 0 ? "cli" : "mu",
    turns: recorded.length > 0 ? recorded : kept(),
  };
}

/** Each spell of the task that was an agent's, with the time at which that agent went on to another. */
function spellsOf(scope: Scope, task: Pick<TaskRow, "name">): { spell: Spell; agent: AgentRow; nextFrom: number }[] {
  const { byTask, byOwner, agents } = historyOf(scope);
  // A task that was deleted may have had the same name.
  const createdAt = lookUpTask(scope, task.name)?.createdAt ?? 0;
  return (byTask.get(task.name) ?? []).flatMap((spell) => {
    const { owner, from, to } = spell;
    const agent = agents
      .get(owner)
      ?.find(({ createdAt, closedAt }) => createdAt <= (to ?? Infinity) && (closedAt ?? from) >= from);
    if (!agent || from < createdAt) return [];
    const next = byOwner.get(owner)?.find((other) => other !== spell && other.from >= (to ?? Infinity));
    const nextFrom = next && next.from <= (agent.closedAt ?? Infinity) ? next.from : Infinity;
    return { spell, agent, nextFrom };
  });
}

/** One conversation for each attempt and each review by an agent, oldest first. It is cheap to call for every task. */
export function conversationOfTask(scope: Scope, task: Pick<TaskRow, "name">, { full = false } = {}): Conversation[] {
  return spellsOf(scope, task).map(({ spell, agent, nextFrom }) => {
    const { recorded, kept } = turnsOfAgent(scope, agent, full);
    const turns = during(recorded(spell.from, nextFrom), spell, nextFrom);
    return conversationOf(agent, turns, () => during(kept(), spell, nextFrom), spell);
  });
}

/** mu saves a scrollback only when it ends a program, so that of one which still has its pane is read now. */
async function addScreen(scope: Scope, agent: AgentRow, conversation: Conversation | undefined): Promise<void> {
  if (conversation?.source !== "mu" || agent.closedAt !== null) return;
  const screen = await captureScrollback(scope, agent);
  if (screen)
    conversation.turns = [...conversation.turns, { kind: "screen", at: isoTime(screen.savedAt), text: screen.text }];
}

/** Those of a closed agent were fetched as it ended. */
const fetchTurns = (scope: Scope, agents: AgentRow[]): Promise<unknown> =>
  Promise.all(
    [...new Set(agents)]
      .filter(({ closedAt }) => closedAt === null)
      .map((agent) => fetchRecords(scope, agent, "whole")),
  );

async function transcriptOfTask(scope: Scope, task: TaskRow, full: boolean): Promise<Transcript> {
  await fetchTurns(
    scope,
    spellsOf(scope, task).map(({ agent }) => agent),
  );
  const conversations = conversationOfTask(scope, task, { full });
  for (const [index, { agent, nextFrom }] of spellsOf(scope, task).entries())
    if (nextFrom === Infinity) await addScreen(scope, agent, conversations[index]);
  return { name: task.name, of: "task", conversations };
}

async function transcriptOfAgents(scope: Scope, name: string, agents: AgentRow[], full: boolean): Promise<Transcript> {
  await fetchTurns(scope, agents);
  const conversations: Conversation[] = [];
  for (const agent of agents) {
    const { recorded, kept } = turnsOfAgent(scope, agent, full);
    conversations.push(conversationOf(agent, recorded(0, Infinity), kept));
    await addScreen(scope, agent, conversations.at(-1));
  }
  return { name, of: "agent", conversations };
}

/** Where a task and an agent have the same name, the task is meant unless `agent` is set. */
export async function readTranscript(
  scope: Scope,
  reference: string,
  { full = false, agent = false }: { full?: boolean; agent?: boolean },
): Promise<Transcript> {
  const name = localName(scope, reference);
  const task = agent ? undefined : lookUpTask(scope, name);
  if (task) return transcriptOfTask(scope, task, full);
  const { agents } = historyOf(scope);
  const namesakes = agents.get(name);
  if (namesakes) return transcriptOfAgents(scope, name, namesakes, full);
  const names = [...agents.keys(), ...(agent ? [] : allStatuses(scope).map((each) => each.name))];
  throw new MusterError(
    agent ? "AgentNotFoundError" : "TaskNotFoundError",
    `No ${agent ? "" : "task or "}agent ${name} in ${scope.workstream.name}${didYouMean(name, names)}`,
    [step("see the tasks and agents, past and present", "mu stats")],
  );
}
