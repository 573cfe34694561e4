import { choice, count, duration, list, shell, text } from "../options";

const MODES = ["ask", "auto"] as const;
export const permissions = choice("--permissions <mode>", "whether an agent's CLI asks before it acts", MODES);
const SWITCH = ["on", "off"] as const;
export const sandbox = choice("--sandbox <mode>", "whether it runs confined (default: as the workstream says)", SWITCH);

export const settings = {
  repo: text("--repo <dir>", "the project (default: the one that holds this folder)"),
  dir: text("--dir <path>", "the subfolder in which agents, the set-up, checks and the gate start (default: the top)"),
  target: text("--target <branch>", "where finished work goes (default: the current branch)"),
  cli: text("--cli <key>", "the agent CLI to start by default"),
  crew: list("--crew <list>", "the agents that a run starts, such as claude:2,codex:4@big"),
  fallback: list(
    "--fallback <list>",
    "the agents that a run starts while the crew is at a usage limit, or has lost a host",
  ),
  permissions,
  sandbox: choice("--sandbox <mode>", "whether agents, the set-up, checks and the gate run confined", SWITCH),
  allowWrite: list("--allow-write <paths>", "what the sandbox may write besides the workspace"),
  hide: list("--hide <paths>", "what the sandbox cannot read, besides the usual places for keys"),
  taskTimeout: duration(
    "--task-timeout <time>",
    "when a run stops an agent that is still busy (default: 2h; 0 for never)",
  ),
  gate: shell("--gate <command>", "the check that merged work must pass"),
  gateTimeout: duration("--gate-timeout <time>", "when to end a gate that hangs (default: 30m)"),
  gateRetries: count("--gate-retries <count>", "how often to run a gate again that has failed (default: 0)"),
  gateHost: text("--gate-host <dest>", "the machine that runs the gate, as ssh takes it (default: this one)"),
  hostTimeout: duration(
    "--host-timeout <time>",
    "how long a run or a gate waits for a host that is down (default: 10m; 0 for ever)",
  ),
  batch: count("--batch <count>", "the most tasks whose work goes through one gate (default: 8)"),
  reviewer: text("--reviewer <key>", "the CLI or role of the agent that must approve each task's work"),
  protect: list("--protect <glob>", "paths that change only with the lead's approval"),
  setup: shell("--setup <command>", "what to run in each new workspace"),
  copy: list("--copy <glob>", "ignored files to carry into each workspace"),
  notify: shell("--notify <command>", "what to run when something needs a person"),
};

export const out = text("--out <dir>", "the folder to write (default: a new one in the state folder)");
export const newName = text("--as <name>", "the name of the new workstream (default: the one that it had)");
