import { shellLine } from "../base/shell";
import type { Scope } from "../context/context";

// A workstream's row in `runs` has the options of its latest run. Its `started_at` is the moment from which that run's
// tokens count. Once the run has ended by itself that is null, and the options serve only to word the advice.

/** The options that a stopped run hands on to the next, each unless that one is given its own. */
export interface KeptOptions {
  agents?: number;
  attempts?: number;
  review?: boolean;
  maxTokens?: number;
  command?: string;
  pr?: boolean;
  follow?: boolean;
}

export interface StoppedRun {
  options: KeptOptions;
  startedAt: number;
}

function latestRun({ store, workstream }: Scope): { options: KeptOptions; startedAt: number | null } {
  const row = store.get<{ options: string; startedAt: number | null }>(
    "SELECT options, started_at FROM runs WHERE workstream_id = ?",
    workstream.id,
  );
  return { options: JSON.parse(row?.options ?? "{}"), startedAt: row?.startedAt ?? null };
}

/** The latest run, unless it ended by itself. */
export function stoppedRun(scope: Scope): StoppedRun | undefined {
  const { options, startedAt } = latestRun(scope);
  return startedAt === null ? undefined : { options, startedAt };
}

/** Those of a stopped run's options that the next run does not replace. */
export function optionsTakenUp(
  { review, command, agents, attempts, maxTokens, pr, follow }: KeptOptions,
  given: KeptOptions & { hasChosenCli?: boolean },
): KeptOptions {
  const kept: KeptOptions = {};
  if (given.review === undefined) kept.review = review;
  if (given.command === undefined && !given.hasChosenCli) kept.command = command;
  if (given.agents === undefined) kept.agents = agents;
  if (given.attempts === undefined) kept.attempts = attempts;
  if (given.maxTokens === undefined) kept.maxTokens = maxTokens;
  if (given.pr === undefined) Object.assign(kept, { pr, follow });
  return kept;
}

/** The options as the words of a command line. */
export function flagsFor({ review, command, agents, attempts, maxTokens, pr, follow }: KeptOptions): string[] {
  const flags = review ? ["--review"] : [];
  if (pr) flags.push("--pr", ...(follow ? ["--follow"] : []));
  const values = { "--command": command, "--agents": agents, "--attempts": attempts, "--max-tokens": maxTokens };
  for (const [flag, value] of Object.entries(values)) if (value !== undefined) flags.push(flag, String(value));
  return flags;
}

export function storeRun(scope: Scope, options: KeptOptions, countsTokensFrom: number): void {
  const { review, command, agents, attempts, maxTokens, pr, follow } = options;
  const kept: KeptOptions = {
    review,
    command: command?.trim() ? command : undefined,
    agents,
    attempts,
    maxTokens,
    pr,
    follow,
  };
  scope.store.run(
    `INSERT INTO runs (workstream_id, options, started_at) VALUES (?, ?, ?)
     ON CONFLICT DO UPDATE SET options = excluded.options, started_at = excluded.started_at`,
    scope.workstream.id,
    JSON.stringify(kept),
    countsTokensFrom,
  );
}

export function forgetCommand({ store, workstream }: Scope): void {
  store.run("UPDATE runs SET options = json_remove(options, '$.command') WHERE workstream_id = ?", workstream.id);
}

/** Leaves the next run nothing to take up. */
export function markRunOver({ store, workstream }: Scope): void {
  store.run("UPDATE runs SET started_at = NULL WHERE workstream_id = ?", workstream.id);
}

/** The command that goes on as the latest run did. It spells out the options that a plain `mu run` would not take up. */
export function commandToGoOn(scope: Scope): string {
  const { options, startedAt } = latestRun(scope);
  return shellLine(["mu", "run", ...(startedAt === null ? flagsFor(options) : [])]);
}
