import { MusterError, step } from "../../base/errors";
import type { List } from "../../base/list";
import { listSome, plural } from "../../base/text";
import type { Context } from "../../context/context";
import { readAllStates, readState, type State } from "../../reports/state";
import { resolveScope } from "../../workstreams/scope";
import { agentTable, describeOrphans } from "../agent/shared";
import { loadBundle } from "../load-bundle";
import { count, flag } from "../options";
import { colors, hasKeyboard, lines, section } from "../output";
import { table } from "../table";
import { taskTable } from "../task/shared";
import { type Invocation, storeVerb } from "../verb";

function card(state: State): string {
  const { counts } = state;
  const heading = (name: string, shown: unknown[], total: number): string =>
    `${name} (${shown.length < total ? `${shown.length} of ` : ""}${total})`;
  const tracks = table(state.tracks, {
    TASKS: ({ size }) => size,
    READY: ({ readyCount }) => readyCount,
    GOALS: ({ goals }) => listSome(goals),
  });
  return lines(
    `${colors.bold(state.workstreamName)}: ${counts.closed} of ${plural(counts.tasks, "task")} closed, ${plural(counts.agents, "agent")}`,
    section("Needs attention", state.attention.map(({ message, command }) => `${message}: ${command}`).join("\n")),
    section("Agents", agentTable(state.agents)),
    section("Orphan panes", describeOrphans(state.orphans)),
    section(heading("Tracks", state.tracks, counts.tracks), tracks),
    section(heading("Waiting for a person", state.needsPerson, counts.needsPerson), taskTable(state.needsPerson)),
    section(heading("In progress", state.inProgress, counts.inProgress), taskTable(state.inProgress)),
    section(heading("Ready", state.ready, counts.ready), taskTable(state.ready)),
    section(heading("Blocked", state.blocked, counts.blocked), taskTable(state.blocked)),
    section(heading("Closed", state.recentClosed, counts.closed), taskTable(state.recentClosed)),
    section("Workspaces", table(state.workspaces, { AGENT: ({ agentName }) => agentName, PATH: ({ path }) => path })),
  );
}

function statusLine({ workstreamName, counts, agents, attention }: State): string {
  const busy = agents.filter(({ status }) => status === "busy").length;
  const parts = [`${counts.closed}/${counts.tasks} closed`, `${counts.ready} ready`, `${busy}/${counts.agents} busy`];
  return `${workstreamName}: ${[...parts, ...(attention.length > 0 ? [`${attention.length} need you`] : [])].join(", ")}`;
}

async function showDashboard(context: Context, { workstreamName, json }: Invocation, isCard: boolean): Promise<null> {
  const instead = [step("print the state instead", "mu state")];
  if (json || isCard)
    throw new MusterError("UsageError", "--tui does not go with --json, --all, --line or --limit", instead);
  if (!hasKeyboard())
    throw new MusterError("UsageError", "The dashboard needs a terminal to draw on and read keys from", instead);
  const { openDashboard } = await loadBundle<typeof import("../../dashboard/main")>("dashboard");
  await openDashboard(context, workstreamName);
  return null;
}

export default storeVerb({
  usage: "state",
  summary: "Show the agents, the tasks and what needs attention",
  example: "mu state -n 10",
  options: {
    all: flag("--all", "every workstream"),
    tui: flag("--tui", "the live dashboard, which is also what `mu` alone opens on a terminal"),
    line: flag("--line", "one line, for a status bar"),
    limit: count("-n, --limit <count>", "at most this many of each kind (default: 50; 0 for all)"),
  },
  reconciles: true,
  async run(context, _, { all, tui, line, limit }, invocation): Promise<State | List<State> | null> {
    if (tui) return showDashboard(context, invocation, Boolean(all || line) || limit !== undefined);
    return all
      ? readAllStates(context, limit)
      : readState(await resolveScope(context, invocation.workstreamName), limit);
  },
  print(result, { line }) {
    if (!result) return "";
    const states = "items" in result ? result.items : [result];
    return (line ? states.map(statusLine).join(" | ") : states.map(card).join("\n\n")) || "No workstreams";
  },
});
