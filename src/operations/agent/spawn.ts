import { askAgent } from "../../crew/ask-agent";
import { spawnAgent } from "../../crew/spawn";
import { operation } from "../operation";
import { assignments, fileFor, flag, shell, text, textFile, timeout } from "../options";
import { backend } from "../workspace/options";
import { permissions, sandbox } from "../workstream/options";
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
    sandbox,
    host: text("--host <dest>", "run it on another machine, as ssh names that, in a workspace there"),
    env: assignments("--env <name=value>", "a variable to add; stored, for restarts"),
    prompt: text("--prompt <text>", "its first prompt; - reads stdin"),
    file: fileFor("prompt", "its first prompt"),
  },
  run: (scope, { name, ...options }) => spawnAgent(scope, name, options),
});

export const agentAsk = operation("runs", {
  usage: "ask <name> [text...]",
  summary: "Give an agent a prompt, and print its final answer",
  example: 'mu agent ask scout "Where is the session cookie set?" --spawn --close',
  activity: "Waiting for its answer",
  ifInterrupted: "The prompt stands, so look with mu agent read before you ask again",
  options: {
    spawn: flag("--spawn", "start the agent if it is not running"),
    role,
    model,
    close: flag("--close", "close it once it has answered"),
    timeout,
    file: textFile("text"),
  },
  run: (scope, { name, text, ...options }) => askAgent(scope, name, text, options),
});
