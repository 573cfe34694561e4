import { describeRest, END_RESTS } from "../../agents/rests";
import { step, usageError } from "../../base/errors";
import { loadBundle } from "../../base/load-bundle";
import { clock, formatDuration, listSome, plural } from "../../base/text";
import { openContext } from "../../context/context";
import { afterCommit } from "../../crew/after-commit";
import type { LogEntry } from "../../journal/log";
import type { WATCH } from "../../operations/catalog";
import { describeLandingQueue } from "../../reports/landing-queue";
import type { State } from "../../reports/state";
import type { Stats } from "../../reports/stats";
import { describeKnownPull } from "../../workstreams/stored-pull";
import { agentTable, describeOrphans } from "../describe/agent";
import { describeRunTime } from "../describe/run-time";
import { taskTable } from "../describe/task";
import { describeTranscript } from "../describe/transcript";
import { colors, hasKeyboard, lines, section } from "../output";
import { hostColumn, table } from "../table";
import type { Invocation, Views } from "../verb";

type Figures = Stats["total"];

const COLUMNS = {
  TIME: ({ seconds }: Figures) => formatDuration(seconds * 1000),
  ATTEMPTS: ({ attempts }: Figures) => attempts,
  TOKENS: ({ tokens }: Pick<Figures, "tokens">) => tokens?.total.toLocaleString("en") ?? "unknown",
};

function describeLimits({ rests }: State): string {
  const limits = rests.filter(({ kind }) => kind === "limit").map((rest) => describeRest(rest, Date.now()));
  return lines(...limits, limits.length > 0 && `If that is wrong: ${END_RESTS}`);
}

function describeState(state: State): string {
  const { counts } = state;
  const heading = (name: string, shown: unknown[], total: number): string =>
    `${name} (${shown.length < total ? `${shown.length} of ` : ""}${total})`;
  const tracks = table(state.tracks, { TASKS: "size", READY: "readyCount", GOALS: ({ goals }) => listSome(goals) });
  return lines(
    `${colors.bold(state.workstreamName)}: ${counts.closed} of ${plural(counts.tasks, "task")} closed, ${plural(counts.agents, "agent")}`,
    state.pullRequest && describeKnownPull(state.pullRequest),
    section("Needs attention", state.attention.map(({ message, command }) => `${message}: ${command}`).join("\n")),
    section("At a limit", describeLimits(state)),
    section("Agents", agentTable(state.agents)),
    section("Orphan panes", describeOrphans(state.orphans)),
    section(heading("Tracks", state.tracks, counts.tracks), tracks),
    section(heading("Waiting for a person", state.needsPerson, counts.needsPerson), taskTable(state.needsPerson)),
    section(heading("In progress", state.inProgress, counts.inProgress), taskTable(state.inProgress)),
    section("Landing", describeLandingQueue(state.landing, Date.now()).join("\n")),
    section(heading("Ready", state.ready, counts.ready), taskTable(state.ready)),
    section(heading("Blocked", state.blocked, counts.blocked), taskTable(state.blocked)),
    section(heading("Closed", state.recentClosed, counts.closed), taskTable(state.recentClosed)),
    section(
      "Workspaces",
      table(state.workspaces, { AGENT: "agentName", ...hostColumn(state.workspaces), PATH: "path" }),
    ),
  );
}

function statusLine({ workstreamName, counts, agents, attention }: State): string {
  const busy = agents.filter(({ status }) => status === "busy").length;
  const parts = [`${counts.closed}/${counts.tasks} closed`, `${counts.ready} ready`, `${busy}/${counts.agents} busy`];
  if (attention.length > 0) parts.push(`${attention.length} need you`);
  return `${workstreamName}: ${parts.join(", ")}`;
}

async function showDashboard(invocation: Invocation, hasPrintOptions: boolean): Promise<void> {
  const context = openContext(invocation);
  const instead = [step("print the state instead", "mu state")];
  if (invocation.json || hasPrintOptions)
    throw usageError("--tui does not go with --json, --all, --line or --limit", ...instead);
  if (!hasKeyboard()) throw usageError("The dashboard needs a terminal to draw on and read keys from", ...instead);
  const { openDashboard } = await loadBundle<typeof import("../../dashboard/main")>("dashboard");
  await openDashboard(context, invocation.workstreamName);
  await afterCommit(context);
}

function describeEntry({ seq, createdAt, workstreamName, source, kind, type, payload }: LogEntry, all = false): string {
  // Later lines are indented, so that no text can pass for an entry of its own.
  const words = payload.trimEnd().replaceAll("\n", "\n    ");
  return `${colors.dim(`#${seq} ${clock(createdAt)}`)} ${all ? `${workstreamName}/` : ""}${source} ${colors.cyan(type ?? kind)} ${words}`;
}

export default {
  stats({ tasks, agents, runs, total, reviews }) {
    const started = tasks.filter(({ attempts }) => attempts > 0);
    return lines(
      `Time: ${COLUMNS.TIME(total)}. Attempts: ${total.attempts}. Tokens: ${COLUMNS.TOKENS(total)}`,
      reviews.count > 0 &&
        `Reviews: ${reviews.count}, of which ${reviews.sentBack} sent work back. Their tokens: ${COLUMNS.TOKENS(reviews)}`,
      runs && section(`Runs (${formatDuration(runs.seconds * 1000)})`, describeRunTime(runs)),
      section("Tasks that were started", table(started, { TASK: "name", STATUS: "status", ...COLUMNS })),
      section("Agents", table(agents, { AGENT: "name", CLI: "cli", ...COLUMNS })),
    );
  },
  state: {
    print(result, { line }) {
      const states = "items" in result ? result.items : [result];
      return (line ? states.map(statusLine).join(" | ") : states.map(describeState).join("\n\n")) || "No workstreams";
    },
    around: (invocation, { tui, all, line, limit }, proceed) =>
      tui ? showDashboard(invocation, Boolean(all || line) || limit !== undefined) : proceed(invocation),
  },
  transcript: describeTranscript,
  log: (result, { all }) =>
    ("items" in result ? result.items : [result]).map((entry) => describeEntry(entry, all)).join("\n") || "No entries",
} satisfies Views<typeof WATCH>;
