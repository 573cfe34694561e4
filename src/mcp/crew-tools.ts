import { z } from "zod";
import { ADAPTERS } from "../adapters/registry";
import { readAgent } from "../agents/terminal";
import { listOf } from "../base/list";
import { closeAgent } from "../crew/close-agent";
import { dispatch } from "../crew/dispatch";
import { spawnAgent } from "../crew/spawn";
import { land } from "../landing/land";
import { setUp } from "../operations/operate";
import { readState } from "../reports/state";
import { agent, agentName, changed, open, sending, task, taskId } from "./shapes";
import { bareTool, type Tool, tool } from "./tool";

export const CREW_TOOLS: Record<string, Tool> = {
  set_up: bareTool({
    description: "Make this project's workstream if it has none, and change its settings. Call it first.",
    effect: "runs",
    input: {
      gate: z.string().optional().describe("The shell command that merged work must pass, such as npm test"),
      target: z.string().optional().describe("The branch that work lands on; default: the current one"),
      dir: z.string().optional().describe("The subfolder in which agents and commands start; default: the top"),
      cli: z.string().optional().describe("The agent CLI to start by default"),
      setup: z.string().optional().describe("A shell command to run in each new workspace"),
    },
    output: { workstream: open({ name: z.string(), target: z.string().nullable(), gate: z.string().nullable() }) },
    run: async (call, settings) => ({ workstream: await setUp(call, settings) }),
  }),

  state: tool({
    description: "See who you are, the agents, the ready, blocked and claimed tasks, and what needs attention.",
    effect: "reads",
    input: { limit: z.int().min(0).default(10).describe("At most so many of each kind of task; 0 for all") },
    output: {
      caller: z.string(),
      agents: z.array(agent),
      ready: z.array(task),
      inProgress: z.array(task),
      blocked: z.array(task),
      attention: z.array(open({ message: z.string(), command: z.string() })),
    },
    run: async (scope, { limit }) => ({ caller: scope.caller, ...(await readState(scope, limit)) }),
  }),

  spawn_agent: tool({
    description: "Start an agent in a tmux pane, by default in a workspace of its own. Returns when it can take work.",
    effect: "runs",
    input: {
      name: agentName,
      cli: z
        .string()
        .optional()
        .describe(ADAPTERS.map(({ key }) => key).join(", ")),
      command: z.string().optional().describe("Any other terminal program, as a shell line"),
      role: z.string().optional().describe("full-access, read-only, or the name of an agent definition"),
      model: z.string().optional(),
      workspace: z.boolean().default(true),
    },
    output: { agent, changed },
    run: (scope, { name, ...options }) => spawnAgent(scope, name, options),
  }),

  dispatch: tool({
    description: "Hand a task to an agent: a claim, a fresh workspace and context, and the brief. Then use wait_tasks.",
    effect: "adds",
    input: {
      id: taskId.optional().describe("Default: the task that most work waits for"),
      to: agentName.optional().describe("Default: an idle agent"),
    },
    output: { task, agent, changed, message: open(sending).nullable() },
    run: (scope, { id, to }) => dispatch(scope, id, { to }),
  }),

  read_agent: tool({
    description: "Read the last lines of an agent's pane, to see what it is doing or what its dialog asks.",
    effect: "reads",
    input: { name: agentName, lines: z.int().min(1).default(40) },
    output: { scrollback: z.string() },
    run: (scope, { name, lines }) => readAgent(scope, name, lines),
  }),

  close_agent: tool({
    description: "End an agent and its processes. Its tasks are open again, and its unmerged work is kept.",
    effect: "destroys",
    input: { name: agentName },
    output: { changed, released: z.array(z.string()) },
    run: (scope, { name }) => closeAgent(scope, name, {}),
  }),

  land: tool({
    description:
      "Put closed tasks' work on the target branch, behind the gate. A conflict or a failed gate reopens the task: dispatch it again.",
    effect: "destroys",
    input: {
      names: z.array(z.string()).default([]).describe("Tasks or agents; default: all that wait"),
      squash: z.boolean().optional(),
      heldBack: z
        .boolean()
        .optional()
        .describe("Also land the likely keys or build output that these tasks' closes held back"),
      dryRun: z.boolean().optional(),
    },
    output: {
      items: z.array(
        open({
          name: z.string(),
          outcome: z.enum(["landed", "empty", "conflict", "gate_failed", "blocked"]),
          files: z.array(z.string()),
          output: z.string(),
        }),
      ),
      count: z.number(),
    },
    run: async (scope, { names, ...options }) => listOf(await land(scope, names, options)),
  }),
};
