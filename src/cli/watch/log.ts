import { MusterError } from "../../base/errors";
import { type List, listOf } from "../../base/list";
import { reconcileEvery } from "../../crew/reconcile";
import { followLog, type LogEntry, readLog, writeLog } from "../../journal/log";
import { resolveScope } from "../../workstreams/scope";
import { optionalText } from "../input";
import { count, file, flag, text } from "../options";
import { colors } from "../output";
import { storeVerb } from "../verb";

function describe({ seq, createdAt, workstreamName, source, kind, type, payload }: LogEntry, all = false): string {
  const time = new Date(createdAt).toTimeString().slice(0, 8);
  // Later lines are indented, so that no text can pass for an entry of its own.
  const words = payload.trimEnd().replaceAll("\n", "\n    ");
  return `${colors.dim(`#${seq} ${time}`)} ${all ? `${workstreamName}/` : ""}${source} ${colors.cyan(type ?? kind)} ${words}`;
}

export default storeVerb({
  usage: "log [text...]",
  summary: "Show the log, follow it, or write a message to it",
  example: "mu log --tail",
  options: {
    limit: count("-n, --limit <count>", "how many entries (default: 50; 0 for all)"),
    kind: text("--kind <kind>", "only this kind or type, such as message or task.closed"),
    source: text("--source <name>", "only those from this agent, the lead or mu"),
    since: count("--since <seq>", "those after this entry"),
    all: flag("--all", "every workstream"),
    tail: flag("--tail", "go on printing entries as they come"),
    file,
  },
  async run(
    context,
    [words],
    options,
    { workstreamName },
  ): Promise<LogEntry | List<LogEntry> | AsyncIterable<LogEntry>> {
    const message = optionalText(words, options.file);
    if (message !== undefined && options.tail)
      throw new MusterError("UsageError", "Write a message or --tail the log, but not both");
    if (message !== undefined) return writeLog(await resolveScope(context, workstreamName), message, options);
    const filter = {
      ...options,
      workstreamId: options.all ? undefined : (await resolveScope(context, workstreamName)).workstream.id,
    };
    return options.tail ? followLog(context, filter, reconcileEvery(context, 1900)) : listOf(readLog(context, filter));
  },
  print: (result, { all }) =>
    ("items" in result ? result.items : [result]).map((entry) => describe(entry, all)).join("\n") || "No entries",
});
