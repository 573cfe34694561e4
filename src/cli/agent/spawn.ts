import { exitCodeOf } from "../../base/errors";
import { spawnAgent } from "../../crew/spawn";
import { optionalText } from "../input";
import { assignments, flag, text } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { backend } from "../workspace/shared";
import { permissions } from "../workstream/shared";
import { describeSending, model, role } from "./shared";

export default verb({
  usage: "spawn <name> [args...]",
  summary: "Start an agent in a pane. Arguments after -- go to its CLI",
  example: "mu agent spawn worker-1 --workspace --cli pi",
  activity: "Starting the agent",
  ifInterrupted: "It may go on starting: see mu agent list",
  options: {
    cli: text("--cli <key>", "the agent CLI; runs $MU_<KEY>_COMMAND when that is set"),
    command: text("--command <command>", "any terminal program, as a shell line"),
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
    file: text("--file <path>", "read its first prompt from a file"),
  },
  run: (scope, [name, args], options) =>
    spawnAgent(scope, name, { ...options, args, prompt: optionalText(options.prompt, options.file) }),
  print: ({ agent, workspace, changed, message }) =>
    lines(
      `${changed ? `Spawned ${agent.name}` : `${agent.name} is already running`} (${agent.cli}, ${agent.status === "needs_input" ? "ready for a prompt" : agent.status})${workspace ? ` in ${workspace.path}` : ""}`,
      agent.dialog &&
        `It shows a dialog${agent.dialog.gist && ` (${agent.dialog.gist})`}. See it with: mu agent read ${agent.name}`,
      message && describeSending(message),
    ),
  exitCode: ({ message }) => (message?.outcome === "unconfirmed" ? exitCodeOf("TimeoutError") : 0),
});
