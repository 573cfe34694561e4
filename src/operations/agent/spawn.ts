import { spawnAgent } from "../../crew/spawn";
import { operation } from "../operation";
import { assignments, fileFor, flag, shell, text } from "../options";
import { backend } from "../workspace/options";
import { permissions } from "../workstream/options";
import { model, role } from "./options";

export const agentSpawn = operation("runs", {
  usage: "spawn <name> [args...]",
  summary: "Start an agent in a pane. Arguments after -- go to its CLI",
  example: "mu agent spawn worker-1 --workspace --cli pi",
  activity: "Starting the agent",
  ifInterrupted: "It may go on starting: see mu agent list",
  options: {
    cli: text("--cli <key>", "the agent CLI; runs $MU_<KEY>_COMMAND when that is set"),
    command: shell("--command <command>", "any terminal program, as a shell line"),
    workspace: flag("--workspace", "give it a working copy of its own"),
    backend,
    workspaceFrom: text("--workspace-from <ref>", "where that starts (default: the target)"),
    cwd: text("--cwd <dir>", "the folder to run in (default: the project)"),
    tab: text("--tab <window>", "share this window with others"),
    role,
    model,
    permissions,
    env: assignments("--env <name=value>", "a variable to add; stored, for restarts"),
    prompt: text("--prompt <text>", "its first prompt; - reads stdin"),
    file: fileFor("prompt", "its first prompt"),
  },
  run: (scope, { name, ...options }) => spawnAgent(scope, name, options),
});
