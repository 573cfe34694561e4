import { constants } from "node:os";
import { signalProcess } from "../base/end-processes";
import { MusterError, step } from "../base/errors";
import { listProcesses, livenessOf, type ProcessInfo, withDescendants } from "../base/process-table";
import type { Scope } from "../context/context";
import { clockErrand } from "../hosts/clock";
import { type Errand, errand } from "../hosts/errand";
import { logEvent } from "../journal/act";
import { type AgentRow, findLiveAgent, programProcess } from "./agent";

export interface Kick {
  agentName: string;
  signal: string;
  processes: { pid: number; name: string }[];
}

// Start times are known to one clock tick.
const CLOCK_SLACK_MS = 30;

function toSignal(given: string): NodeJS.Signals {
  const wanted = `SIG${given.toUpperCase().replace(/^SIG/, "")}`;
  const name = Object.entries(constants.signals).find(
    ([each, number]) => each === wanted || String(number) === given,
  )?.[0];
  if (name) return name as NodeJS.Signals;
  throw new MusterError("UsageError", `${given} is not a signal: try INT, TERM or KILL`);
}

/** The processes that the agent has started since its last prompt. Older ones are its own wrappers and helpers, and are spared. */
function toolOf(agent: AgentRow, clockAheadMs: number): ProcessInfo[] {
  if (livenessOf(agent.process ?? "") !== "alive") return [];
  const table = listProcesses();
  const pid = programProcess(agent, Number.parseInt(agent.process ?? "", 10))?.pid;
  const [program, ...family] = withDescendants(
    table.filter((each) => each.pid === pid),
    table,
  ).filter((each) => each.pid !== process.pid);
  if (agent.adapter === "shell") return family.filter(({ group }) => group === program?.foregroundGroup);
  const since = (agent.promptedAt ?? agent.readyAt ?? Infinity) + clockAheadMs - CLOCK_SLACK_MS;
  const recent = family.filter(({ startedAt }) => startedAt >= since);
  return recent.length > 0 || agent.adapter ? recent : family.filter(({ group }) => group !== program?.group);
}

interface Kicking {
  agent: AgentRow;
  signal: NodeJS.Signals;
  /** By how much its machine's clock is ahead of the one that its times were stored by. */
  clockAheadMs: number;
}

export const kickErrand: Errand<Kicking, Kick["processes"]> = errand(
  "kick",
  (_, { agent, signal, clockAheadMs }: Kicking) => {
    const tool = toolOf(agent, clockAheadMs);
    for (const each of tool) signalProcess(each, signal);
    return tool.map(({ pid, name }) => ({ pid, name }));
  },
);

export async function kickAgent(
  scope: Scope,
  reference: string,
  { signal: given = "INT" }: { signal?: string },
): Promise<Kick> {
  const signal = toSignal(given);
  const agent = findLiveAgent(scope, reference);
  // Taken once the answer is here, this errs on the early side, so a tool that began just after its prompt is not missed.
  const clockAheadMs = agent.host === null ? 0 : (await clockErrand(scope, agent.host, null)) - scope.now();
  const processes = await kickErrand(scope, agent.host, { agent, signal, clockAheadMs });
  if (processes.length === 0) {
    throw new MusterError(
      "NoToolRunningError",
      `${agent.name} is running no tool, and kick never signals the CLI itself`,
      [step("see what it is doing", `mu agent read ${agent.name}`)],
    );
  }
  logEvent(scope, "agent.kicked", `Sent ${signal} to ${processes[0]?.name} in ${agent.name}`, {
    agent: agent.name,
    signal,
  });
  return { agentName: agent.name, signal, processes };
}
