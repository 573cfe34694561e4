import { expect, test } from "vitest";
import { parseCrew } from "../../src/run/crew-plan";
import { decide } from "../../src/run/rules/decide";
import { NOW, round } from "../support/round";

const agent = (name, fields = {}) => ({
  name,
  cli: "claude",
  role: "full-access",
  launch: null,
  seat: "",
  status: "needs_input",
  statusSince: 0,
  hookState: "stop",
  claims: [],
  hasWorkspace: true,
  hasQueue: false,
  hasDraft: false,
  wasBriefed: false,
  ...fields,
});

const claim = (fields = {}) => ({
  name: "t",
  claimedAt: 0,
  reminders: 0,
  apiErrors: 0,
  waitsForLead: false,
  ...fields,
});
const owner = (fields = {}, task = {}) => agent("w", { claims: [claim(task)], ...fields });
const tasks = (...names) => names.map((each) => ({ name: each.split(":")[0], role: each.split(":")[1] ?? null }));
const dead = (fields = {}) => ({ name: "d", status: "terminated", seat: "", readyAt: 1, promptedAt: 2, ...fields });
const closed = (name, fields = {}) => ({ name, updatedAt: 0, retryAt: 0, ...fields });
const starting = (name, seat = {}) => ({ kind: "spawn", agent: name, seat });

const stepsIn = (fields) =>
  decide(round(fields)).steps.map((step) =>
    [step.kind, step.agent, step.task, step.seat?.key].filter(Boolean).join(" "),
  );

const a = tasks("a");
const working = owner({ status: "busy" });
const reviewer = agent("r", { role: "reviewer", seat: "reviewer" });

test.for([
  [
    "a free agent is briefed, and another started for the next task",
    { agents: [agent("worker-1")], nextTasks: tasks("a", "b") },
    ["brief worker-1 a", "spawn worker-2"],
  ],
  ["no more start than there is room for", { nextTasks: tasks("a", "b", "c") }, ["spawn worker-1", "spawn worker-2"]],
  ["a task in progress takes up room", { agents: [owner({ status: "busy" }), agent("x")], size: 1, nextTasks: a }, []],
  [
    "each CLI of a crew gets a seat",
    { crew: parseCrew("claude:2,codex", 3), nextTasks: tasks("a", "b") },
    ["spawn worker-1 claude", "spawn worker-2 codex"],
  ],
  ["an agent that is ending its turn is waited for", { agents: [agent("w", { status: "busy" })], nextTasks: a }, []],
  ["so is one that is starting", { underWay: [starting("worker-1")], nextTasks: a }, []],
  [
    "a person's busy agent is not waited for",
    { agents: [agent("w", { status: "busy", seat: null })], nextTasks: a },
    ["spawn worker-1"],
  ],
  [
    "an agent with a queue is not briefed",
    { agents: [agent("w", { hasQueue: true })], nextTasks: a },
    ["spawn worker-1"],
  ],
  ["nor one with no workspace", { agents: [agent("w", { hasWorkspace: false })], nextTasks: a }, ["spawn worker-1"]],
  ["nor a read-only one", { agents: [agent("w", { role: "read-only" })], nextTasks: a }, ["spawn worker-1"]],
  [
    "nor one twice, in a single round",
    { once: true, agents: [agent("w", { wasBriefed: true })], nextTasks: a },
    ["spawn worker-1"],
  ],
  [
    "a task with a role chooses first",
    { agents: [reviewer], nextTasks: tasks("a", "b:reviewer") },
    ["brief r b", "spawn worker-1"],
  ],
  [
    "a role that the crew lacks gets an agent",
    { agents: [agent("w")], nextTasks: tasks("a:reviewer") },
    ["spawn worker-1 reviewer"],
  ],
  [
    "which takes neither a seat nor other tasks",
    { crew: parseCrew(null, 1), agents: [reviewer], extraRoles: ["reviewer"], nextTasks: a },
    ["spawn worker-1"],
  ],
  [
    "and gets no twin while it shows a dialog",
    { agents: [{ ...reviewer, status: "needs_permission" }], nextTasks: tasks("a:reviewer") },
    [],
  ],
  ["nothing starts over budget", { agents: [agent("w")], nextTasks: a, isOverBudget: true }, []],
  [
    "a CLI that failed to start is passed over",
    { crew: parseCrew("claude,codex", 2), nextTasks: a, paused: ["spawn claude"] },
    ["spawn worker-1 codex"],
  ],
  [
    "a dead agent of the run's is closed and replaced",
    { registered: [dead()], earlyDeaths: 6, nextTasks: a },
    ["close d", "spawn worker-1"],
  ],
  [
    "but not after too many early deaths",
    { registered: [dead({ promptedAt: null })], earlyDeaths: 6, nextTasks: a },
    ["close d"],
  ],
  ["a person's dead agent is left", { registered: [dead({ seat: null })] }, []],
  ["an agent is closed once", { registered: [dead()], underWay: [{ kind: "close", agent: "d" }] }, []],
  ["a task with no attempts left is given up", { outOfAttempts: ["a"] }, ["give up a"]],
])("assigning: %s", ([, fields, steps]) => expect(stepsIn(fields)).toEqual(steps));

test.for([
  ["the first that closed goes first", { toLand: [closed("a"), closed("b")] }, ["land a"]],
  ["one at a time", { toLand: [closed("b")], underWay: [{ kind: "land", task: "a" }] }, []],
  ["a blocked one is passed over", { toLand: [closed("a", { retryAt: NOW + 1 }), closed("b")] }, ["land b"]],
  ["so is one that has just failed", { toLand: [closed("a"), closed("b")], paused: ["land a"] }, ["land b"]],
  ["a single round leaves what closed after it began", { once: true, toLand: [closed("a", { updatedAt: 101 })] }, []],
  ["the target is gated beside the first task", { isTargetUnknown: true, agents: [working] }, ["gate target"]],
  ["but not before it", { isTargetUnknown: true }, []],
  ["nor in a single round", { isTargetUnknown: true, agents: [working], once: true }, []],
  ["nor ahead of work", { isTargetUnknown: true, agents: [working], toLand: [closed("a")] }, ["land a"]],
])("landing: %s", ([, fields, steps]) => expect(stepsIn(fields)).toEqual(steps));

const gathering = { batch: 3, gateMs: 10_000, agents: [working], toLand: [closed("a", { updatedAt: NOW - 100 })] };
const since = (...ages) => ({ toLand: ages.map((age, index) => closed(`t${index}`, { updatedAt: NOW - age })) });

test.for([
  ["waits a tenth of the gate's time for more work", {}, 900],
  ["waits on after each close", since(1500, 100), 900],
  ["but not beyond three such waits", since(2800, 100), 200],
  ["waits five seconds at most for a long gate", { gateMs: 3_600_000 }, 4900],
  ["leaves when it is full", since(3, 2, 1), 0],
  ["leaves when nobody is at work", { agents: [] }, 0],
  ["leaves when the gate's time is not known", { gateMs: 0 }, 0],
])("a batch %s", ([, fields, waitMs]) => {
  const { steps, dueAt } = decide(round({ ...gathering, ...fields }));

  expect([steps.length, dueAt]).toEqual(waitMs > 0 ? [0, NOW + waitMs] : [1, Infinity]);
});

const held = (name, attempts = 0) => closed(name, { attempts, isHeld: true, retryAt: NOW + 1 });
const tried = (sendBack) => [{ kind: "try held", tasks: ["a", "b"], sendBack }];

test.for([
  ["the oldest goes back", {}, tried("a")],
  ["or the oldest with attempts to spare", { toLand: [held("a", 2), held("b")] }, tried("b")],
  ["or the one that went back before", { mender: "b" }, tried("b")],
  ["which keeps its last attempt", { mender: "a", toLand: [held("a", 2), held("b")] }, tried(undefined)],
  ["and has no successor if it gives up", { mender: "c" }, tried(undefined)],
  ["none goes back over budget", { isOverBudget: true }, tried(undefined)],
  ["nothing is tried twice", { hasTriedHeld: true }, []],
  ["nor while an agent works", { agents: [working] }, []],
  ["even in a single round", { agents: [working], once: true }, []],
])("of the work that a red target holds, %s", ([, fields, steps]) =>
  expect(decide(round({ toLand: [held("a"), held("b")], ...fields })).steps).toEqual(steps),
);

test.for([
  ["is reminded", owner(), ["remind w t"]],
  ["loses its task after a reminder", owner({}, { reminders: 1 }), ["take back w t"]],
  ["tries again after an API error", owner({ apiError: "529" }, { reminders: 1, apiErrors: 9 }), ["retry w t"]],
  ["but not for ever", owner({ apiError: "529" }, { apiErrors: 10 }), ["take back w t"]],
  ["is left while it waits for the lead", owner({}, { waitsForLead: true }), []],
  ["is left while it has a queue", owner({ hasQueue: true }), []],
  ["is left if it is the lead", owner({ name: "lead" }), []],
])("an agent that is idle with a task %s", ([, idle, steps]) => expect(stepsIn({ agents: [idle] })).toEqual(steps));

test.for([
  ["with hooks", {}, {}, 1500],
  ["with no hooks", { hookState: null }, {}, 20_000],
  ["after one API error", { apiError: "529" }, {}, 2000],
  ["after two", { apiError: "529" }, { apiErrors: 1 }, 4000],
  ["after ten", { apiError: "529" }, { apiErrors: 9 }, 300_000],
])("an agent that has just stopped is given time, %s", ([, fields, task, waitMs]) => {
  const decision = decide(round({ agents: [owner({ statusSince: NOW, ...fields }, task)] }));

  expect(decision).toEqual({ steps: [], outlook: "moving", dueAt: NOW + waitMs });
});

const inDialog = agent("x", { status: "needs_permission" });
const asking = owner({}, { waitsForLead: true });

test.for([
  ["over", "when nobody has a task", { agents: [agent("w")] }],
  ["over", "when only the lead has one", { agents: [owner({ name: "lead" })] }],
  ["over", "after a single round", { once: true, agents: [owner({ status: "busy" })] }],
  ["over", "when a dialog holds up no task", { agents: [inDialog] }],
  ["moving", "while an agent works", { agents: [owner({ status: "busy" })] }],
  ["moving", "while it has a step to take", { once: true, toLand: [closed("a")] }],
  ["moving", "while a step is under way", { isFinished: true, underWay: [{ kind: "land", task: "a" }] }],
  ["moving", "while a step is to be tried again", { awaitsRetry: true }],
  ["asked", "when every worker waits for the lead", { agents: [asking] }],
  ["held up", "by a draft", { agents: [owner({ hasQueue: true, hasDraft: true })] }],
  ["held up", "by a dialog that keeps a task waiting", { agents: [asking, inDialog], nextTasks: a }],
])("a run is %s %s", ([outlook, , fields]) => expect(decide(round(fields)).outlook).toBe(outlook));
