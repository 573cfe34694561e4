import { formatDuration, plural } from "../../base/text";
import type { Destruction } from "../../crew/destroy";
import type { WorkstreamView } from "../../workstreams/settings";
import { choice, duration, list, text } from "../options";
import { lines } from "../output";
import { fields } from "../table";
import { describeRemoval, describeRescue } from "../workspace/shared";

export const permissions = choice("--permissions <mode>", "whether an agent's CLI asks before it acts", [
  "ask",
  "auto",
]);

export const settings = {
  repo: text("--repo <dir>", "the project (default: the one that holds this folder)"),
  dir: text("--dir <path>", "the subfolder in which agents, the set-up, checks and the gate start (default: the top)"),
  target: text("--target <branch>", "where finished work goes (default: the current branch)"),
  cli: text("--cli <key>", "the agent CLI to start by default"),
  crew: list("--crew <list>", "the agents that a run starts, such as claude:2,codex"),
  permissions,
  gate: text("--gate <command>", "the check that merged work must pass"),
  gateTimeout: duration("--gate-timeout <time>", "when to end a gate that hangs (default: 30m)"),
  setup: text("--setup <command>", "what to run in each new workspace"),
  copy: list("--copy <glob>", "ignored files to carry into each workspace"),
  notify: text("--notify <command>", "what to run when something needs a person"),
};

export const describeSettings = (workstream: WorkstreamView): string =>
  fields({
    workstream: workstream.name,
    session: workstream.session,
    repo: workstream.repo,
    dir: workstream.dir,
    target: workstream.target,
    cli: workstream.cli,
    crew: workstream.crew,
    permissions: workstream.permissions,
    gate: workstream.gate,
    "gate-timeout": formatDuration(workstream.gateTimeout * 1000),
    setup: workstream.isSetupGuessed ? `${workstream.setup} (from the lockfile)` : workstream.setup,
    copy: workstream.copy.join(", "),
    notify: workstream.notify,
  });

export const describeDestruction = ({
  workstreamName,
  dryRun,
  taskCount,
  agents,
  workspaces,
  saved,
  rescues,
  exportedTo,
}: Destruction): string =>
  lines(
    `${dryRun ? "Would destroy" : "Destroyed"} ${workstreamName}: ${plural(taskCount, "task")}, ${plural(agents.length, "agent")}, ${plural(workspaces.length, "workspace")} and its tmux session`,
    dryRun && `Unmerged work is saved first. To go ahead: mu workstream destroy ${workstreamName} --yes`,
    exportedTo && `Its record is in ${exportedTo}. To bring its tasks back: mu undo --yes`,
    ...saved.map(describeRemoval),
    ...rescues.map(describeRescue),
  );
