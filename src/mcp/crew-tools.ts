import { z } from "zod";
import { ADAPTERS } from "../adapters/registry";
import { listOf } from "../base/list";
import { agentClose, agentWait } from "../operations/agent/finish";
import { agentRead } from "../operations/agent/read";
import { agentSpawn } from "../operations/agent/spawn";
import { dispatchTask } from "../operations/crew/dispatch";
import { inWorkstream } from "../operations/operate";
import { perform, setUp } from "../operations/perform";
import { report } from "../operations/watch/report";
import { state } from "../operations/watch/state";
import { landWork } from "../operations/work/land";
import { workstreamSet } from "../operations/workstream/settings";
import { OUTCOMES, type Outcome } from "../reports/report/outcome";
import { readState } from "../reports/state";
import { agent, agentName, changed, nextSteps, open, sending, strings, task, timeout } from "./shapes";
import { adaptedTool, type Tool, tool } from "./tool";

const outcome = z.enum(["landed", "empty", "conflict", "gate_failed", "blocked"]);
const landing = open({ name: z.string(), outcome, files: strings, output: z.string() });

export const CREW_TOOLS: Record<string, Tool> = {
  set_up: adaptedTool(workstreamSet, {
    description: "Make this project's workstream if it has none, and change its settings. Call it first.",
    input: {
      gate: "The shell command that merged work must pass, such as npm test",
      target: "The branch that work lands on; default: the current one",
      dir: "The subfolder in which agents and commands start; default: the top",
      cli: "The agent CLI to start by default",
      setup: "A shell command to run in each new workspace",
    },
    output: { workstream: open({ name: z.string(), target: z.string().nullable(), gate: z.string().nullable() }) },
    run: async (call, settings) => ({ workstream: await setUp(call, settings) }),
  }),

  state: adaptedTool(state, {
    description: "See who you are, the agents, the ready, blocked and claimed tasks, and what needs attention.",
    input: { limit: z.int().min(0).default(10).describe("At most so many of each kind of task; 0 for all") },
    output: {
      caller: z.string(),
      agents: z.array(agent),
      ready: z.array(task),
      inProgress: z.array(task),
      blocked: z.array(task),
      attention: z.array(open({ message: z.string(), command: z.string() })),
    },
    run: (call, { limit }) =>
      inWorkstream(call, async (scope) => ({ caller: scope.caller, ...(await readState(scope, limit)) })),
  }),

  report: adaptedTool(report, {
    description: "See what landed, what did not and why, and what to do about it, during a run or after it.",
    effect: "reads",
    input: { limit: z.int().min(0).default(20).describe("At most so many tasks of each outcome; 0 for all") },
    output: {
      tasks: z.array(
        open({ name: z.string(), outcome: z.enum(OUTCOMES), why: z.string().nullable(), commits: strings, nextSteps }),
      ),
      counts: open({ tasks: z.number() }),
    },
    async run(call, { limit }) {
      const { tasks, ...rest } = await perform(report, call, {});
      const firstOf = (kind: Outcome): typeof tasks =>
        tasks.filter((each) => each.outcome === kind).slice(0, limit || undefined);
      return { ...rest, tasks: OUTCOMES.flatMap(firstOf) };
    },
  }),

  spawn_agent: tool(agentSpawn, {
    description: "Start an agent in a tmux pane, by default in a workspace of its own. Returns when it can take work.",
    input: {
      name: agentName,
      cli: ADAPTERS.map(({ key }) => key).join(", "),
      command: "Any other terminal program, as a shell line",
      role: "full-access, read-only, or the name of an agent definition",
      model: "",
      host: "Another machine to run on, as ssh takes it; only if the user named one",
      workspace: z.boolean().default(true),
    },
    output: { agent, changed },
  }),

  dispatch: adaptedTool(dispatchTask, {
    description: "Hand a task to an agent: a claim, a fresh workspace and context, and the brief. Then use wait_tasks.",
    input: {
      id: z.string().optional().describe("Default: the task that most work waits for"),
      to: "Default: an idle agent",
    },
    output: { task, agent, changed, message: open(sending).nullable() },
    run: (call, { id, to }) => perform(dispatchTask, call, { task: id, to }),
  }),

  read_agent: tool(agentRead, {
    description: "Read the last lines of an agent's pane, to see what it is doing or what its dialog asks.",
    input: { name: agentName, lines: z.int().min(1).default(40) },
    output: { scrollback: z.string() },
  }),

  wait_agents: tool(agentWait, {
    description:
      "Wait until agents are idle with nothing queued, or in a dialog, instead of polling. Fails if one dies. On timedOut, call again.",
    input: { names: "The agents' names", any: "Return when the first one is", timeout },
    output: { firing: agent.nullable(), all: z.array(agent), timedOut: z.boolean(), nextSteps },
  }),

  close_agent: tool(agentClose, {
    description: "End an agent and its processes. Its tasks are open again, and its unmerged work is kept.",
    input: { name: agentName },
    output: { changed, released: strings },
  }),

  land: adaptedTool(landWork, {
    description:
      "Put closed tasks' work on the target branch, behind the gate. A conflict or a failed gate reopens the task: dispatch it again.",
    input: {
      names: strings.default([]).describe("Tasks or agents; default: all that wait"),
      squash: "",
      heldBack: "Also land the likely keys or build output that these tasks' closes held back",
      dryRun: "",
    },
    output: { items: z.array(landing), count: z.number() },
    run: async (call, input) => listOf((await perform(landWork, call, input)).items),
  }),
};
