import { resolve } from "node:path";
import { sendKeys } from "../agents/keyboard";
import { listRoles } from "../agents/roles";
import { readAgent } from "../agents/terminal";
import type { Scope } from "../context/context";
import { openContext } from "../context/context";
import { askAgent } from "../crew/ask-agent";
import { claimFor } from "../crew/claim";
import { closeAgent } from "../crew/close-agent";
import { finishTask } from "../crew/close-task";
import { dispatch } from "../crew/dispatch";
import { reconcileEvery } from "../crew/reconcile";
import { restartAgent } from "../crew/restart";
import { listAgents } from "../crew/roster";
import { spawnAgent } from "../crew/spawn";
import { waitForAgents } from "../crew/wait-agents";
import { waitForTasks } from "../crew/wait-tasks";
import type { LogEntry, LogFilter } from "../journal/log";
import { followLog, latestSeq } from "../journal/log";
import { diffOf } from "../landing/diff";
import { land } from "../landing/land";
import { sendTo } from "../messages/address";
import { readInbox } from "../messages/inbox";
import { replyTo } from "../messages/questions";
import { type Call, operate, receive, setUp } from "../operations/operate";
import { writePlan } from "../planner/write-plan";
import { importPlan } from "../plans/import";
import { previewPlan } from "../plans/preview";
import { readState } from "../reports/state";
import type { RunListener } from "../run/run";
import { runCrew } from "../run/run";
import { addTask } from "../tasks/edit";
import { addNote } from "../tasks/notes";
import { listTasks, nextTasks, showTask } from "../tasks/queries";
import { failTask, releaseTask } from "../tasks/status";
import { resolveScope } from "../workstreams/scope";
import type { Muster, MusterOptions } from "./muster";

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

const SILENT_LISTENER: RunListener = { say() {}, onEvent() {}, onProgress() {} };

/** The handle holds nothing open between calls, so there is nothing to close. */
export async function openMuster(options: MusterOptions = {}): Promise<Muster> {
  const { cwd = ".", env = process.env, onWarning: warn = () => {}, settings } = options;
  const first: Call = { cwd: resolve(cwd), env, warn, workstreamName: options.workstream };
  const { name } = await (settings ? setUp(first, settings) : operate(first, ({ workstream }) => workstream));
  const call = { ...first, workstreamName: name };
  // The settings are to the handle's first run what `--cli` and `--crew` are to `mu run`.
  let hasChosenCli = settings?.cli !== undefined || settings?.crew !== undefined;
  const using = <Result>(work: (scope: Scope) => Result | Promise<Result>, signal?: AbortSignal): Promise<Result> =>
    operate({ ...call, signal }, work);

  return {
    workstream: name,
    state: ({ limit } = {}) => using((scope) => readState(scope, limit)),
    events: ({ since = seqNow(call), kind, signal } = {}) => follow({ ...call, signal }, { since, kind }),

    addTask: ({ id, ...task }) => using((scope) => addTask(scope, id, task)),
    importPlan: (text, given = {}) =>
      using((scope) => {
        const files = [{ name: "the plan", text }];
        return given.dryRun ? previewPlan(files, given, scope) : importPlan(scope, files, given);
      }),
    plan: (goal, given = {}) => using((scope) => writePlan(scope, scope, goal, given), given.signal),
    listTasks: (filter = {}) => using((scope) => listTasks(scope, filter)),
    nextTasks: (limit) => using((scope) => nextTasks(scope, limit)),
    showTask: (id, given) => using((scope) => showTask(scope, id, given)),
    claimTask: (id, given = {}) => using((scope) => claimFor(scope, id, given)),
    releaseTask: (id, given = {}) => using((scope) => releaseTask(scope, id, given)),
    noteTask: (id, text) => using((scope) => addNote(scope, id, text)),
    closeTask: (id, given = {}) => using((scope) => finishTask(scope, id, given), given.signal),
    failTask: (id, why) => using((scope) => failTask(scope, id, why)),
    waitForTasks: (ids, given = {}) => using((scope) => waitForTasks(scope, ids, given), given.signal),

    spawnAgent: (agent, given = {}) => using((scope) => spawnAgent(scope, agent, given), given.signal),
    listAgents: async () => (await using(listAgents)).items,
    send: (agent, text, given = {}) => using((scope) => sendTo(scope, agent, text, given), given.signal),
    readAgent: (agent, lines) => using((scope) => readAgent(scope, agent, lines)),
    askAgent: (agent, text, given = {}) => using((scope) => askAgent(scope, agent, text, given), given.signal),
    sendKeys: (agent, keys) => using((scope) => sendKeys(scope, agent, keys)),
    restartAgent: (agent, given = {}) => using((scope) => restartAgent(scope, agent, given), given.signal),
    listRoles: () => using(listRoles),
    waitForAgents: (agents, given = {}) => using((scope) => waitForAgents(scope, agents, given), given.signal),
    closeAgent: (agent, given = {}) => using((scope) => closeAgent(scope, agent, given), given.signal),
    inbox: async (given = {}) => (await using((scope) => receive(readInbox(scope, given)), given.signal)).items,
    reply: (id, text) => using((scope) => replyTo(scope, String(id), text)),

    dispatch: (id, given = {}) => using((scope) => dispatch(scope, id, given), given.signal),
    diff: (what, given = {}) => using((scope) => diffOf(scope, what, given)),
    land: (names = [], given = {}) => using((scope) => land(scope, names, given), given.signal),
    run(given = {}) {
      const runOptions = { ...given, hasChosenCli };
      hasChosenCli = false;
      return using((scope) => runCrew(scope, runOptions, SILENT_LISTENER), given.signal);
    },
  };
}
