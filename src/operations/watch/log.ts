import { usageError } from "../../base/errors";
import { listOf } from "../../base/list";
import { reconcileEvery } from "../../crew/reconcile";
import { followLog, readLog, writeLog } from "../../journal/log";
import { resolveScope } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { commandOnly, count, fileFor, flag, text } from "../options";

export const log = storeOperation("adds", {
  usage: "log [text...]",
  summary: "Show the log, follow it, or write a message to it",
  example: "mu log --tail",
  options: {
    limit: count("-n, --limit <count>", "how many entries (default: 50; 0 for all)"),
    kind: text("--kind <kind>", "only this kind or type, such as message or task.closed"),
    source: text("--source <name>", "only those from this agent, the lead or mu"),
    since: count("--since <seq>", "those after this entry"),
    all: flag("--all", "every workstream"),
    tail: commandOnly(flag("--tail", "go on printing entries as they come")),
    file: fileFor("text"),
  },
  async run(context, { text: message, ...options }, { workstreamName }) {
    if (message !== undefined && options.tail) throw usageError("Write a message or --tail the log, but not both");
    if (message !== undefined) return writeLog(await resolveScope(context, workstreamName), message, options);
    const scope = options.all ? undefined : await resolveScope(context, workstreamName);
    const filter = { ...options, workstreamId: scope?.workstream.id };
    return options.tail ? followLog(context, filter, reconcileEvery(context, 1900)) : listOf(readLog(context, filter));
  },
});
