import { join, resolve } from "node:path";
import { MusterError, step } from "../base/errors";
import { LEAD, RUN } from "../base/limits";
import type { Environment } from "../base/shell";
import { Store } from "../store/store";

/** All that an operation may know of the world outside it. */
export interface Context {
  store: Store;
  stateDir: string;
  env: Environment;
  cwd: string;
  now: () => number;
  /** For what the caller should hear of though the operation goes on. */
  warn: (message: string) => void;
  signal?: AbortSignal;
  /** The call came through the relay, from the confined or remote agent that `env` names. */
  isRelayed?: boolean;
}

export interface Workstream {
  id: number;
  name: string;
  /** Tells this workstream's folder, session and refs from those of an earlier one of the same name. */
  token: string;
  repo: string;
  /** The subfolder, from the top of the repository, in which agents and the project's commands start. */
  dir: string | null;
  target: string | null;
  cli: string | null;
  crew: string | null;
  /** The agents that a run starts while those of its crew are at a usage limit. */
  fallback: string | null;
  permissions: "ask" | "auto";
  sandbox: "on" | "off";
  /** JSON lists of absolute paths: those that a sandbox may write besides its own, and those that it cannot read. */
  allowWrite: string;
  hide: string;
  /** In seconds. Zero for no limit. */
  taskTimeout: number;
  gate: string | null;
  gateTimeout: number;
  gateRetries: number;
  /** Where the gate runs, as `ssh` takes it. Null for this machine. */
  gateHost: string | null;
  /** For how many seconds a run, or a gate, waits for a host whose line is broken. Zero for no limit. */
  hostTimeout: number;
  /** The most submissions that go through one gate. */
  batch: number;
  /** The CLI's key or the role of the agents that judge each submission. */
  reviewer: string | null;
  /** A JSON list of the globs that change only with the lead's approval. */
  protect: string;
  setup: string | null;
  /** 1 if mu went by the lockfiles, even if they gave no set-up. Such a set-up may fail without stopping anything. */
  isSetupGuessed: number;
  /** A JSON list of globs. */
  copy: string;
  notify: string | null;
  createdAt: number;
}

/** A context inside one workstream, with someone to act as. */
export interface Scope extends Context {
  workstream: Workstream;
  caller: string;
  isRun?: boolean;
}

/** What work on files and processes needs to know. On a host there is no store, and the paths are the host's. */
export type Site = Pick<Scope, "env" | "stateDir" | "workstream" | "warn" | "signal"> &
  Partial<Pick<Scope, "store">> & {
    /** For how long a host may be silent before it counts as out of reach, if that is less than it takes a line to break. */
    patienceMs?: number;
  };

/** The name under which the caller's entries and notes are shown. */
export const authorIn = ({ caller, isRun }: Scope): string => (isRun && caller === LEAD ? RUN : caller);

export interface ProcessContext extends Pick<Context, "env" | "cwd" | "warn" | "signal" | "isRelayed"> {
  /** Collects the stores that are opened, for a process that lives on and must close them. */
  opened?: { close(): void }[];
}

export function locateState({ env, cwd }: Pick<Context, "env" | "cwd">): { stateDir: string; databasePath: string } {
  const stateHome = env.XDG_STATE_HOME || (env.HOME && join(env.HOME, ".local", "state"));
  const folder = env.MU_STATE_DIR || (stateHome && join(stateHome, "muster"));
  if (!folder) {
    throw new MusterError("UsageError", "HOME is not set, so there is no place for mu's state", [
      step("name one", "export MU_STATE_DIR=<folder>"),
    ]);
  }
  const stateDir = resolve(cwd, folder);
  return { stateDir, databasePath: resolve(cwd, env.MU_DB_PATH || join(stateDir, "muster.db")) };
}

export function openContext(processContext: ProcessContext): Context {
  const { stateDir, databasePath } = locateState(processContext);
  const store = new Store(databasePath);
  processContext.opened?.push(store);
  return { ...processContext, stateDir, store, now: Date.now };
}

export function scopeById(context: Context, workstreamId: number, caller: string): Scope | undefined {
  const workstream = context.store.get<Workstream>("SELECT * FROM workstreams WHERE id = ?", workstreamId);
  return workstream && { ...context, workstream, caller };
}

export const sessionName = (workstream: Pick<Workstream, "name">): string => `mu-${workstream.name}`;

/** A path in the workstream's own folder, which holds its workspaces, launch files and locks. */
export const workstreamPath = ({ stateDir, workstream }: Site, ...parts: string[]): string =>
  join(stateDir, "workstreams", `${workstream.name}-${workstream.token}`, ...parts);

/** The workstream's own refs, which keep its work from git's garbage collection. */
export const refsOf = ({ workstream }: Scope, ...parts: (string | number)[]): string =>
  ["refs/muster", `${workstream.name}-${workstream.token}`, ...parts].join("/");

export const lockPath = (site: Site, name: string): string => workstreamPath(site, "locks", name);

/** A task's or agent's name without its `workstream/` part. */
export function localName({ workstream }: Scope, name: string): string {
  const slash = name.indexOf("/");
  if (slash < 0) return name;
  if (name.slice(0, slash) === workstream.name) return name.slice(slash + 1);
  throw new MusterError("UsageError", `${name} is not in ${workstream.name}, and one command works in one workstream`);
}
