import { spawn } from "node:child_process";
import { lookUpAgent } from "../agents/agent";
import { LEAD, SYSTEM } from "../base/limits";
import { isFolder } from "../base/paths";
import { type Context, type Scope, scopeById } from "../context/context";
import { FOR_A_PERSON, FOR_THE_LEAD, takeAlerts } from "../journal/alerts";
import { readEvent } from "../journal/events";
import { type LogEntry, readLog } from "../journal/log";
import { callCouriers } from "../messages/courier";
import { post } from "../messages/post";
import { NEWS_HEADER, newsForLead } from "../prompts/lead";
import { inheritable, stateVariables } from "../workstreams/session";

// Runs the command $0 with $1 on its stdin, and kills it and its children after a minute.
const WITH_TIME_LIMIT =
  'sleep 60 & timer=$!; { printf "%s\\n" "$1" | /bin/sh -c "$0"; kill $timer; } & wait $timer && kill -9 0';

function notify(scope: Scope, entry: LogEntry): void {
  const { notify: command, repo, name } = scope.workstream;
  const next = readEvent(FOR_A_PERSON, entry);
  if (!command || !next) return;
  const env = { ...inheritable(scope.env), ...stateVariables(scope), MU_SESSION: name };
  const options = { cwd: isFolder(repo) ? repo : "/", env, detached: true, stdio: "ignore" } as const;
  spawn("/bin/sh", ["-c", WITH_TIME_LIMIT, command, JSON.stringify({ ...entry, command: next })], options)
    .on("error", () => {})
    .unref();
}

function tellLead(scope: Scope, entry: LogEntry): void {
  const { type, source, data } = entry;
  const next = readEvent(FOR_THE_LEAD, entry);
  const isOwnDoing = source === LEAD && (type === "task.closed" || type === "task.reaped");
  if (!next || isOwnDoing || data.agent === LEAD || !lookUpAgent(scope, LEAD)) return;
  post(scope, LEAD, NEWS_HEADER, newsForLead(entry, next));
}

/** Alerts are taken and posted to the lead in one transaction, so that each is passed on once. */
export async function passOnAlerts(context: Context): Promise<void> {
  const alerts = context.store.write(() =>
    takeAlerts(context).flatMap(({ seq, workstreamId }) => {
      const scope = scopeById(context, workstreamId, SYSTEM);
      const [entry] = readLog(context, { since: seq - 1, limit: 1 });
      if (!scope || !entry) return [];
      tellLead(scope, entry);
      return { scope, entry };
    }),
  );
  for (const { scope, entry } of alerts) notify(scope, entry);
  await callCouriers(context);
}
