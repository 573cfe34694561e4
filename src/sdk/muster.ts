import type { Agent } from "../agents/agent";
import type { AgentChange } from "../agents/keyboard";
import type { RoleSummary } from "../agents/roles";
import type { AskOptions } from "../crew/ask-agent";
import type { AgentClosing } from "../crew/close-agent";
import type { FinishedTask } from "../crew/close-task";
import type { Dispatch } from "../crew/dispatch";
import type { Restart, RestartOptions } from "../crew/restart";
import type { Spawned, SpawnOptions } from "../crew/spawn";
import type { AgentWait } from "../crew/wait-agents";
import type { TaskWait, WaitOptions } from "../crew/wait-tasks";
import type { LogEntry } from "../journal/log";
import type { Landing } from "../landing/attempt";
import type { Diff, DiffOptions } from "../landing/diff";
import type { LandRequest } from "../landing/land";
import type { InboxItem, InboxOptions } from "../messages/inbox";
import type { Replying } from "../messages/questions";
import type { Sending, SendOptions } from "../messages/send";
import type { WritePlanOptions, WrittenPlan } from "../planner/write-plan";
import type { Imported } from "../plans/import";
import type { PlanPreview } from "../plans/preview";
import type { ReadOptions } from "../plans/read";
import type { State } from "../reports/state";
import type { RunOptions } from "../run/run-state";
import type { RunSummary } from "../run/summary";
import type { Claim, ClaimOptions } from "../tasks/claim";
import type { BlockersChange } from "../tasks/edges";
import type { TaskInput } from "../tasks/edit";
import type { Note } from "../tasks/notes";
import type { TaskDetails, TaskFilter } from "../tasks/queries";
import type { CloseOptions } from "../tasks/status";
import type { Task, TaskChange } from "../tasks/task";
import type { Settings } from "../workstreams/settings";

export interface MusterOptions {
  /** Default: the one that the command would choose. */
  workstream?: string;
  /** With these, even none, the workstream is made if there is none yet. */
  settings?: Settings;
  /** Default: this process's. */
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** Hears what the command would print as a warning. */
  onWarning?: (message: string) => void;
}

/** An aborted call rejects with an `InterruptedError`. */
type Abortable<Options> = Options & { signal?: AbortSignal };

/** One workstream. Each method is the verb of the like name, with its options and its JSON, and times in seconds. */
export interface Muster {
  readonly workstream: string;
  state(options?: { limit?: number }): Promise<State>;
  /** The entries after `since`, or else after this call, each once and as it is committed. */
  events(options?: Abortable<{ since?: number; kind?: string }>): AsyncIterableIterator<LogEntry>;

  addTask(task: TaskInput & { id?: string; title: string }): Promise<BlockersChange>;
  /** A dry run also gives the tasks as they would be. */
  importPlan(text: string, options?: ReadOptions & { dryRun?: boolean }): Promise<Imported & Partial<PlanPreview>>;
  /** For a document, give its text as the goal, and its path as `file`. */
  plan(goal: string, options?: Abortable<Omit<WritePlanOptions, "waitsAtDialog">>): Promise<WrittenPlan>;
  listTasks(filter?: TaskFilter): Promise<Task[]>;
  nextTasks(limit?: number): Promise<Task[]>;
  showTask(id: string, options?: { context?: boolean }): Promise<TaskDetails>;
  claimTask(id: string, options?: ClaimOptions & { for?: string }): Promise<Claim>;
  releaseTask(id: string, options?: { reopen?: boolean }): Promise<TaskChange>;
  noteTask(id: string, text: string): Promise<{ task: Task; note: Note }>;
  closeTask(id: string, options?: Abortable<CloseOptions>): Promise<FinishedTask>;
  failTask(id: string, why: string): Promise<TaskChange>;
  waitForTasks(ids: string[], options?: Abortable<WaitOptions>): Promise<TaskWait>;

  spawnAgent(name: string, options?: Abortable<Omit<SpawnOptions, "seat">>): Promise<Spawned>;
  listAgents(): Promise<Agent[]>;
  send(name: string, text: string, options?: Abortable<SendOptions>): Promise<Sending>;
  readAgent(name: string, lines?: number): Promise<{ scrollback: string }>;
  askAgent(name: string, text: string, options?: Abortable<AskOptions>): Promise<{ answer: string }>;
  sendKeys(name: string, keys: string[]): Promise<AgentChange>;
  restartAgent(name: string, options?: Abortable<RestartOptions>): Promise<Restart>;
  listRoles(): Promise<RoleSummary[]>;
  waitForAgents(names: string[], options?: Abortable<{ any?: boolean; timeout?: number }>): Promise<AgentWait>;
  closeAgent(name: string, options?: Abortable<{ graceful?: boolean }>): Promise<AgentClosing>;
  inbox(options?: Abortable<InboxOptions>): Promise<InboxItem[]>;
  reply(id: number, text: string): Promise<Replying>;

  dispatch(id?: string, options?: Abortable<{ to?: string }>): Promise<Dispatch>;
  /** With no names, lands every closed task whose work is waiting. */
  land(names?: string[], options?: Abortable<LandRequest>): Promise<Landing[]>;
  diff(name: string, options?: DiffOptions): Promise<Diff>;
  /** An aborted run resolves, with the outcome `interrupted`. The next takes up those of its options that it is not given. */
  run(options?: Abortable<Omit<RunOptions, "patienceMs" | "hasChosenCli">>): Promise<RunSummary>;
}
