// A scenario times one command against `node -e 0`. It has:
//   args(run)           mu's arguments for run 1, 2, 3...
//   prints              a pattern that each run's output must match
//   limits              { ratio, megabytes }
//   setUp, beforeRun, tearDown   optional, given the sandbox, and not timed
//   cli                 optional: the real agent CLI that it needs, for which it is measured with no network
import assert from "node:assert/strict";
import { prepareCli } from "./real-cli.mjs";
import { makeWorkstream } from "./workstream.mjs";

const TASK_VERBS = {
  next: { args: () => ["task", "next"], prints: /task_\d+/ },
  show: { args: () => ["task", "show", "task_700"], prints: /waits for/ },
  add: { args: (run) => ["task", "add", "--title", `New ${run}`, "--blocked-by", "task_1"], prints: /Added/ },
  claim: { args: (run) => ["task", "claim", `task_${run}`], prints: / claimed task_\d+/ },
  note: { args: (run) => ["task", "note", `task_${run}`, "Half done"], prints: /Noted/ },
};

const withAgents = (count) => ({ setUp: (sandbox) => makeWorkstream(sandbox, count) });
const taskVerbs = (suffix, more) =>
  Object.fromEntries(Object.entries(TASK_VERBS).map(([name, verb]) => [`task-${name}${suffix}`, { ...verb, ...more }]));
const TEN_AGENTS = { ...withAgents(10), limits: { ratio: 2.2, megabytes: 80 } };
const HOOK = {
  setUp(sandbox) {
    makeWorkstream(sandbox, 1);
    Object.assign(sandbox.env, { MU_AGENT_NAME: "worker-1", MU_SESSION: "bench" });
  },
  prints: /"recorded":true/,
  limits: { ratio: 1.8, megabytes: 80 },
};

export const SCENARIOS = {
  version: { args: () => ["--version"], prints: /\d+\.\d+\.\d+/, limits: { ratio: 1.25 } },
  ...taskVerbs("", { ...withAgents(0), limits: { ratio: 1.8, megabytes: 80 } }),
  hook: { ...HOOK, args: (run) => ["hook", run % 2 ? "prompt" : "idle", "--json"] },
  // The difference from the one above is the tmux call that relabels the agent's window.
  "hook-same-status": { ...HOOK, args: () => ["hook", "prompt", "--json"] },
  ...taskVerbs("-ten-agents", TEN_AGENTS),
  "agent-list-ten-agents": { ...TEN_AGENTS, args: () => ["agent", "list"], prints: /worker-10 +sh +needs_input/ },
  "state-thirty-agents": {
    setUp: (sandbox) => makeWorkstream(sandbox, 30, 10_000),
    args: () => ["state", "--json"],
    prints: /"tasks":10000/,
    limits: { ratio: 3.5, megabytes: 120 },
  },
  "agent-send": {
    cli: "pi",
    async setUp(sandbox) {
      makeWorkstream(sandbox, 0);
      await prepareCli(sandbox, "pi");
      sandbox.mu("agent", "spawn", "worker", "--cli", "pi");
    },
    beforeRun(sandbox) {
      assert.equal(sandbox.mu("agent", "wait", "worker", "--timeout", "60").firing.status, "needs_input");
    },
    // Its last hook would write to the sandbox while that is being removed.
    tearDown: (sandbox) => sandbox.mu("agent", "close", "worker"),
    args: (run) => ["agent", "send", "worker", `Prompt number ${run}`, "--json"],
    prints: /"outcome":\s*"delivered"/,
    limits: { ratio: 8 },
  },
};
