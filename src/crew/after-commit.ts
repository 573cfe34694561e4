import { spawn } from "node:child_process";
import type { AgentRow } from "../agents/agent";
import { lookUpAgent } from "../agents/agent";
import { labelWindows } from "../agents/window-labels";
import { LEAD, SYSTEM } from "../base/limits";
import { isFolder } from "../base/paths";
import { stripControls } from "../base/text";
import { type Context, type Scope, scopeById } from "../context/context";
import { FOR_A_PERSON, FOR_THE_LEAD } from "../journal/alerts";
import { type LogEntry, readLog } from "../journal/log";
import { callCouriers, startJob } from "../messages/courier";
import { post } from "../messages/post";
import { inheritable, stateVariables } from "../workstreams/session";
import { carryOutStops } from "./stops";

// The command runs apart from mu, and is ended with its children after a minute.
const BOUNDED =
  'sleep 60 & timer=$!; { printf "%s\\n" "$1" | /bin/sh -c "$0"; kill $timer; } & wait $timer && kill -9 0';

function notify(scope: Scope, entry: LogEntry): void {
  const { notify: command, repo, name } = scope.workstream;
  const next = FOR_A_PERSON[entry.type ?? ""]?.(entry.data);
  if (!command || !next) return;
  const env = { ...inheritable(scope.env), ...stateVariables(scope), MU_SESSION: name };
  const options = { cwd: isFolder(repo) ? repo : "/", env, detached: true, stdio: "ignore" } as const;
  spawn("/bin/sh", ["-c", BOUNDED, command, JSON.stringify({ ...entry, command: next })], options)
    .on("error", () => {})
    .unref();
}

function tellLead(scope: Scope, { type, source, payload, data }: LogEntry): void {
  const isNews =
    FOR_THE_LEAD.includes(type ?? "") &&
    !(source === LEAD && (type === "task.closed" || type === "task.reaped")) &&
    data.agent !== LEAD;
  if (!isNews || !lookUpAgent(scope, LEAD)) return;
  const next = FOR_A_PERSON[type ?? ""]?.(data) ?? `mu task show ${data.task}`;
  post(
    scope,
    LEAD,
    "News from mu",
    `${source === SYSTEM || source === LEAD ? "" : `${source}: `}${stripControls(payload)}\nSee: ${next}`,
  );
}

/** The leads whose crews have work in hand. */
export const LEADS_AT_WORK = `SELECT * FROM agents a WHERE status != 'terminated' AND name = 'lead' AND pane_id IS NOT NULL
  AND EXISTS (SELECT 1 FROM tasks WHERE workstream_id = a.workstream_id AND status = 'IN_PROGRESS' AND owner_name != 'lead')`;

/** Does what follows a commit: carries out stops, and tells each alert once: to the notify command, and to a lead that has a pane. Brings the windows' labels up to date. */
export async function afterCommit(context: Context): Promise<void> {
  const { store, env } = context;
  await carryOutStops(context);
  // What starts inside Codex's sandbox has no network and ends with the command, so the telling is left to others.
  if (env.CODEX_SANDBOX || env.CODEX_SANDBOX_NETWORK_DISABLED) return;
  await labelWindows(context);
  if (store.number("SELECT count(*) FROM alerts") > 0) {
    const taken = store.write(() =>
      store
        .all<{ seq: number }>("DELETE FROM alerts RETURNING seq")
        .sort((a, b) => a.seq - b.seq)
        .flatMap(({ seq }) => {
          const scope = scopeById(context, store.number("SELECT workstream_id FROM log WHERE seq = ?", seq), SYSTEM);
          const [entry] = readLog(context, { since: seq - 1, limit: 1 });
          if (scope && entry) tellLead(scope, entry);
          return scope && entry ? [{ scope, entry }] : [];
        }),
    );
    for (const { scope, entry } of taken) notify(scope, entry);
    await callCouriers(context);
  }
  for (const lead of store.all<AgentRow>(LEADS_AT_WORK)) {
    const scope = scopeById(context, lead.workstreamId, SYSTEM);
    if (scope) await startJob(scope, lead, "lookout");
  }
}
