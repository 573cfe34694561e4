import { spawn } from "node:child_process";
import { lookUpAgent } from "../agents/agent";
import { leadsAtWork } from "../agents/lists";
import { labelWindows } from "../agents/window-labels";
import { LEAD, SYSTEM } from "../base/limits";
import { isFolder } from "../base/paths";
import { type Context, type Scope, scopeById } from "../context/context";
import { FOR_A_PERSON, FOR_THE_LEAD, hasAlerts, takeAlerts } from "../journal/alerts";
import { readEvent } from "../journal/events";
import { type LogEntry, readLog } from "../journal/log";
import { callCouriers, startJob } from "../messages/courier";
import { post } from "../messages/post";
import { NEWS_HEADER, newsForLead } from "../prompts/lead";
import { followReviewSettings } from "../tasks/submission-transitions";
import { inheritable, stateVariables } from "../workstreams/session";
import { carryOutStops } from "./stops";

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
async function passOnAlerts(context: Context): Promise<void> {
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

/** Does what a commit may have left to do: reviews, stops, window labels, alerts, and a lookout for each lead at work. */
export async function afterCommit(context: Context): Promise<void> {
  const { env } = context;
  followReviewSettings(context);
  await carryOutStops(context);
  // What starts inside Codex's sandbox has no network and ends with the command, so the rest is left to another process.
  if (env.CODEX_SANDBOX || env.CODEX_SANDBOX_NETWORK_DISABLED) return;
  await labelWindows(context);
  if (hasAlerts(context)) await passOnAlerts(context);
  for (const lead of leadsAtWork(context)) {
    const scope = scopeById(context, lead.workstreamId, SYSTEM);
    if (scope) await startJob(scope, lead, "lookout");
  }
}
