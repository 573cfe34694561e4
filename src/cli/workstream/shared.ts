import { formatDuration } from "../../base/text";
import type { WorkstreamView } from "../../workstreams/settings";
import { choice, duration, list, text } from "../options";
import { fields } from "../table";

export const permissions = choice("--permissions <mode>", "whether an agent's CLI asks before it acts", [
  "ask",
  "auto",
]);

export const settings = {
  repo: text("--repo <dir>", "the project (default: the one that holds this folder)"),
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
    target: workstream.target,
    cli: workstream.cli,
    crew: workstream.crew,
    permissions: workstream.permissions,
    gate: workstream.gate,
    "gate-timeout": formatDuration(workstream.gateTimeout * 1000),
    setup: workstream.setup,
    copy: workstream.copy.join(", "),
    notify: workstream.notify,
  });
