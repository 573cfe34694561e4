import { step, usageError } from "../../base/errors";
import { listOf } from "../../base/list";
import { localName, type Scope } from "../../context/context";
import { reconcileEvery } from "../../crew/reconcile";
import { followLog, type LogEntry, type LogFilter, readLog, writeLog } from "../../journal/log";
import { findTask, lookUpTask } from "../../tasks/task";
import { resolveScope } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { commandOnly, count, fileFor, flag, text } from "../options";

function write(scope: Scope, message: string, options: LogFilter): LogEntry {
  const entry = writeLog(scope, message, options);
  if (lookUpTask(scope, message))
    scope.warn(`That wrote "${message}" to the log. To see what happened to that task: mu log --task ${message}`);
  return entry;
}

/** A deleted task is still in the log, so only a name that is in neither place is a mistake. */
function nameInLog(scope: Scope, reference: string): string {
  const task = localName(scope, reference);
  const isLogged = readLog(scope, { workstreamId: scope.workstream.id, task, limit: 1 }).length > 0;
  return isLogged ? task : findTask(scope, reference).name;
}

export const log = storeOperation("adds", {
  usage: "log [text...]",
  summary: "Show the log, follow it, or write a message to it",
  example: "mu log --tail",
  options: {
    limit: count("-n, --limit <count>", "how many entries (default: 50; 0 for all)"),
    kind: text("--kind <kind>", "only this kind or type, such as message or task.closed"),
    source: text("--source <name>", "only those from this agent, or from lead, run or mu"),
    task: text("--task <id>", "only what happened to this task"),
    since: count("--since <seq>", "those after this entry"),
    all: flag("--all", "every workstream"),
    tail: commandOnly(flag("--tail", "go on printing entries as they come")),
    file: fileFor("text"),
  },
  async run(context, { text: message, ...options }, { workstreamName }) {
    if (message !== undefined && options.tail) throw usageError("Write a message or --tail the log, but not both");
    if (message !== undefined && options.task)
      throw usageError("--task chooses what to show", step("to write about a task", "mu task note <id> <text>"));
    if (message !== undefined) return write(await resolveScope(context, workstreamName), message, options);
    const scope = options.all ? undefined : await resolveScope(context, workstreamName);
    const task = scope && options.task !== undefined ? nameInLog(scope, options.task) : options.task;
    const filter = { ...options, task, workstreamId: scope?.workstream.id };
    return options.tail ? followLog(context, filter, reconcileEvery(context, 1900)) : listOf(readLog(context, filter));
  },
});
