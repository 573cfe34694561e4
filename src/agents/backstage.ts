import { adapterNamed } from "../adapters/registry";
import {
  findProcess,
  isReadingTerminal,
  listProcesses,
  type ProcessInfo,
  withDescendants,
} from "../base/process-table";
import type { Pane } from "../tmux/panes";
import { type AgentRow, programProcess } from "./agent";
import { readingRecordsOf, sessionOf } from "./conversation";
import { launchOf } from "./launch";

/** What the processes and files behind a live pane say, which only its own machine can see. */
export interface Backstage {
  /** Its program is asleep in a plain read of the terminal. */
  readonly readsPlainly: boolean;
  /**
   * The CLI itself is using the processor. It is found by the pane's foreground process group, since it may be the child
   * of a launcher. Its tools mostly have groups of their own, and so do not count.
   */
  readonly isComputing: boolean;
  /** Any process under the pane is. */
  readonly isAnyComputing: boolean;
  readonly shell: "waits" | "computes" | "runs a job" | null;
  readonly recordSaysWorking: boolean;
  /** On a host: hooks that it called a while ago, as when the line was broken, have yet to be recorded. */
  readonly hasLateHooks?: boolean;
}

/** Each fact is costly, and is found out only when it is read. */
export function backstageOf(agent: AgentRow, pane: Pane, processes: () => ProcessInfo[] = listProcesses): Backstage {
  const atKeyboard = (): ProcessInfo[] => {
    const keyboard = findProcess(pane.pid)?.foregroundGroup;
    return processes().filter(({ group }) => group === keyboard);
  };
  return {
    get readsPlainly() {
      return atKeyboard().some(({ pid }) => isReadingTerminal(pid));
    },
    get isComputing() {
      return atKeyboard().some(({ pid, isRunning }) => isRunning && pid !== process.pid);
    },
    get isAnyComputing() {
      const table = processes();
      const first = table.filter(({ pid }) => pid === pane.pid);
      return withDescendants(first, table).some(({ isRunning }) => isRunning);
    },
    get shell() {
      if (agent.adapter !== "shell") return null;
      const shell = programProcess(agent, pane.pid);
      if (shell && shell.foregroundGroup !== shell.group) return "runs a job";
      return shell?.isRunning ? "computes" : "waits";
    },
    get recordSaysWorking() {
      const copied = launchOf(agent)?.records?.env;
      return readingRecordsOf(agent, () => adapterNamed(agent.adapter)?.isWorking?.(sessionOf(agent), copied)) ?? false;
    },
  };
}
