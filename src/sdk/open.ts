import { resolve } from "node:path";
import { openContext } from "../context/context";
import { reconcileEvery } from "../crew/reconcile";
import { followLog, type LogEntry, type LogFilter, latestSeq } from "../journal/log";
import { SILENT } from "../operations/crew/run";
import { type Call, inWorkstream } from "../operations/operate";
import { closingAfter, perform, setUp } from "../operations/perform";
import { runCrew } from "../run/run";
import type { RunOptions } from "../run/run-state";
import type { RunSummary } from "../run/summary";
import { resolveScope } from "../workstreams/scope";
import type { Settings } from "../workstreams/settings";
import { type Caller, type CallOptions, checkInput, loadOperation, type OperationName } from "./call";
import { type Perform, shorthands } from "./shorthands";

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

/** One workstream. Times are in seconds. */
export interface Muster extends ReturnType<typeof shorthands> {
  readonly workstream: string;
  /** Any operation, by the words of its verb. It takes the verb's arguments and options by name, and gives its JSON. */
  call: Caller;
  /** The entries after `since`, or else after this call, each once and as it is committed. */
  events(options?: { since?: number; kind?: string; signal?: AbortSignal }): AsyncIterableIterator<LogEntry>;
  /** An aborted run resolves, with the outcome `interrupted`. The next takes up those of its options that it is not given. */
  run(options?: Omit<RunOptions, "patienceMs" | "hasChosenCli"> & { signal?: AbortSignal }): Promise<RunSummary>;
}

async function* follow(call: Call, filter: LogFilter): AsyncGenerator<LogEntry> {
  const context = openContext(call);
  try {
    const { workstream } = await resolveScope(context, call.workstreamName);
    yield* followLog(context, { ...filter, workstreamId: workstream.id }, reconcileEvery(context, 1900));
  } finally {
    context.store.close();
  }
}

function seqNow(call: Call): number {
  const context = openContext(call);
  try {
    return latestSeq(context);
  } finally {
    context.store.close();
  }
}

/** The handle holds nothing open between calls, so there is nothing to close. */
export async function openMuster(options: MusterOptions = {}): Promise<Muster> {
  const { cwd = ".", env = process.env, onWarning: warn = () => {}, settings } = options;
  const first: Call = { cwd: resolve(cwd), env, warn, workstreamName: options.workstream };
  const { name: workstreamName } = settings
    ? await setUp(first, settings)
    : await closingAfter(first, (tracked) => inWorkstream(tracked, ({ workstream }) => workstream));
  const base = { ...first, workstreamName };
  // The settings are to the handle's first run what `--cli` and `--crew` are to `mu run`.
  let hasChosenCli = settings?.cli !== undefined || settings?.crew !== undefined;

  async function call(name: OperationName, input: object = {}, given: CallOptions = {}): Promise<unknown> {
    const operation = await loadOperation(name);
    checkInput(name, operation, input);
    const { signal, workstream = workstreamName } = given;
    return perform(operation, { ...base, signal, workstreamName: workstream }, input);
  }
  // The shorthands ignore an option that they do not know, and programs may rely on that.
  const unchecked = async (name: OperationName, { signal, ...input }: CallOptions): Promise<unknown> =>
    perform(await loadOperation(name), { ...base, signal }, input);

  return {
    ...shorthands(unchecked as Perform),
    workstream: workstreamName,
    call: call as Caller,
    events: ({ since = seqNow(base), kind, signal } = {}) => follow({ ...base, signal }, { since, kind }),
    run({ signal, ...given } = {}) {
      const runOptions = { ...given, hasChosenCli };
      hasChosenCli = false;
      return closingAfter({ ...base, signal }, (tracked) =>
        inWorkstream(tracked, (scope) => runCrew(scope, runOptions, SILENT)),
      );
    },
  };
}
