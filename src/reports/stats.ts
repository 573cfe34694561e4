import type { Usage } from "../adapters/adapter";
import type { AgentRow } from "../agents/agent";
import { agentsEverIn } from "../agents/lists";
import { totalOf, usageOf } from "../agents/tokens";
import { groupBy } from "../base/list";
import type { Scope } from "../context/context";
import { allStatuses } from "../tasks/counts";
import { countVerdicts, reviewsHandedOut } from "../tasks/reviews";
import type { TaskRow } from "../tasks/task";
import { type RunTime, readRunTime } from "./run-time";
import { readStints, type Stint } from "./stints";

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
  /** The verdicts on submissions, and the tokens of the reviewers that runs started. */
  reviews: { count: number; sentBack: number; tokens: Tokens | null };
  /** Null when there has been no run. */
  runs: RunTime | null;
}

function addUp(known: (Usage[] | undefined)[]): Tokens | null {
  if (known.every((usage) => usage === undefined)) return null;
  const usage = known.flatMap((each) => each ?? []);
  const sum = (field: keyof Usage): number => usage.reduce((total, each) => total + each[field], 0);
  return { input: sum("input"), output: sum("output"), cached: sum("cached"), total: totalOf(usage) };
}

/** Time and attempts from the log, and tokens from the CLIs' own transcripts. Agents that had one name count as one. */
export function readStats(scope: Scope): Stats {
  const stints = readStints(scope);
  const agents = agentsEverIn(scope).map((agent) => ({ ...agent, usage: usageOf(scope, agent) }));
  const byName = groupBy(agents, ({ name }) => name);
  const totalUsage = ({ usage }: (typeof agents)[number]): Usage[] | undefined => usage;
  const usageIn = ({ owner, from, tokensUntil = Infinity }: Stint): Usage[] | undefined =>
    byName
      .get(owner)
      ?.findLast(({ createdAt }) => createdAt <= from)
      ?.usage?.filter(({ at }) => at >= from && at < tokensUntil);
  const figures = (own: Stint[], usage: (Usage[] | undefined)[]): Figures => ({
    seconds: own.reduce((sum, { from, to = scope.now() }) => sum + to - from, 0) / 1000,
    attempts: own.length,
    tokens: addUp(usage),
  });
  const byTask = groupBy(stints, ({ task }) => task);
  const reviews = reviewsHandedOut(scope).map(
    ({ taskName, reviewer, startedAt, endedAt }): Stint => ({
      task: taskName,
      owner: reviewer,
      from: startedAt,
      to: endedAt ?? undefined,
    }),
  );
  const byOwner = groupBy([...stints, ...reviews], ({ owner }) => owner);
  return {
    tasks: allStatuses(scope).map(({ name, status }) => ({
      name,
      status,
      ...figures(byTask.get(name) ?? [], (byTask.get(name) ?? []).map(usageIn)),
    })),
    agents: [...byName].map(([name, namesakes]) => ({
      name,
      cli: namesakes.at(-1)?.cli ?? "",
      ...figures(byOwner.get(name) ?? [], namesakes.map(totalUsage)),
    })),
    runs: readRunTime(scope, stints),
    total: figures(stints, agents.map(totalUsage)),
    reviews: { ...countVerdicts(scope), tokens: addUp(agents.filter(({ isReviewer }) => isReviewer).map(totalUsage)) },
  };
}
