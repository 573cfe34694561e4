import type { Usage } from "../adapters/adapter";
import type { AgentRow } from "../agents/agent";
import { totalOf, usageOf } from "../agents/tokens";
import { groupBy } from "../base/list";
import type { Scope } from "../context/context";
import type { TaskRow } from "../tasks/task";

export interface Tokens extends Omit<Usage, "at"> {
  total: number;
}

interface Figures {
  /** The time for which it was claimed, or held claims. */
  seconds: number;
  /** The number of claims. */
  attempts: number;
  /** Null when no CLI recorded them. */
  tokens: Tokens | null;
}

export interface Stats {
  tasks: (Figures & Pick<TaskRow, "name" | "status">)[];
  agents: (Figures & Pick<AgentRow, "name" | "cli">)[];
  total: Figures;
}

/** One claim. Its tokens go on past its end, to the end of the turn that closed it. */
interface Stint {
  task: string;
  owner: string;
  from: number;
  to?: number;
  tokensUntil?: number;
}

const ENDS = ["closed", "released", "reaped", "rejected", "deferred", "deleted", "attempt_failed", "failed"].map(
  (name) => `task.${name}`,
);

function readStints({ store, workstream }: Scope): Stint[] {
  const events = store.all<{ type: string; task: string | null; agent: string; at: number }>(
    `SELECT type, data ->> 'task' AS task, coalesce(data ->> 'owner', data ->> 'agent') AS agent, created_at AS at FROM log
     WHERE workstream_id = ? AND type IN (SELECT value FROM json_each(?)) ORDER BY seq`,
    ...[workstream.id, JSON.stringify([...ENDS, "task.claimed", "message.delivered"])],
  );
  const stints: Stint[] = [];
  const [ofTask, ofAgent] = [new Map<string, Stint>(), new Map<string, Stint>()];
  for (const { type, task, agent, at } of events) {
    const [last, latest] = [task === null ? undefined : ofTask.get(task), ofAgent.get(agent)];
    if (last) last.to ??= at;
    if (latest && (type === "task.claimed" || (type === "message.delivered" && latest.to !== undefined)))
      latest.tokensUntil ??= at;
    if (type !== "task.claimed" || task === null) continue;
    const stint = { task, owner: agent, from: at };
    stints.push(stint);
    ofTask.set(task, stint);
    ofAgent.set(agent, stint);
  }
  return stints;
}

function addUp(known: (Usage[] | undefined)[]): Tokens | null {
  if (known.every((usage) => usage === undefined)) return null;
  const usage = known.flatMap((each) => each ?? []);
  const sum = (field: keyof Usage): number => usage.reduce((total, each) => total + each[field], 0);
  return { input: sum("input"), output: sum("output"), cached: sum("cached"), total: totalOf(usage) };
}

/** Time and attempts from the log, and tokens from the CLIs' own transcripts. Agents that had one name count as one. */
export function readStats(scope: Scope): Stats {
  const { store, workstream } = scope;
  const stints = readStints(scope);
  const rows = store.all<AgentRow>("SELECT * FROM agents WHERE workstream_id = ? ORDER BY name, id", workstream.id);
  const lives = groupBy(
    rows.map((agent) => ({ ...agent, usage: usageOf(scope, agent) })),
    ({ name }) => name,
  );
  const usageIn = ({ owner, from, tokensUntil = Infinity }: Stint): Usage[] | undefined =>
    lives
      .get(owner)
      ?.findLast(({ createdAt }) => createdAt <= from)
      ?.usage?.filter(({ at }) => at >= from && at < tokensUntil);
  const figures = (own: Stint[], usage: (Usage[] | undefined)[]): Figures => ({
    seconds: own.reduce((sum, { from, to = scope.now() }) => sum + to - from, 0) / 1000,
    attempts: own.length,
    tokens: addUp(usage),
  });
  const [byTask, byOwner] = [groupBy(stints, ({ task }) => task), groupBy(stints, ({ owner }) => owner)];
  const tasks = store.all<TaskRow>("SELECT name, status FROM tasks WHERE workstream_id = ? ORDER BY id", workstream.id);
  return {
    tasks: tasks.map(({ name, status }) => ({
      name,
      status,
      ...figures(byTask.get(name) ?? [], (byTask.get(name) ?? []).map(usageIn)),
    })),
    agents: [...lives].map(([name, all]) => ({
      name,
      cli: all.at(-1)?.cli ?? "",
      ...figures(
        byOwner.get(name) ?? [],
        all.map(({ usage }) => usage),
      ),
    })),
    total: figures(
      stints,
      [...lives.values()].flat().map(({ usage }) => usage),
    ),
  };
}
