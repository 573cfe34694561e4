import { expect, test } from "vitest";
import { accountFor } from "../../src/agents/account";
import { parseCrew } from "../../src/run/crew-plan";
import { decide } from "../../src/run/rules/decide";
import { NOW, round } from "../support/round";

const agent = (name, cli, fields = {}) => ({
  ...{ name, cli, account: cli, seat: cli, role: "full-access", launch: null },
  ...{ status: "needs_input", statusSince: 0, hookState: "idle", promptedAt: 1, troubleKind: null, claims: [] },
  ...{ hasWorkspace: true, hasQueue: false, hasDraft: false, wasBriefed: true },
  ...fields,
});
const claims = (name, fields = {}) => [
  { name, role: null, claimedAt: 0, reminders: 0, apiErrors: 0, waitsForLead: false, ...fields },
];
const refused = (name, task, fields = {}) =>
  agent(name, "claude", { claims: claims(task), troubleKind: "limit", apiError: "429", ...fields });
const tasks = (...names) => names.map((each) => ({ name: each.split(":")[0], role: each.split(":")[1] ?? null }));
const rest = (fields = {}) => ({
  ...{ account: "claude", kind: "limit", resetsAt: NOW + 3_600_000, refusedAt: NOW - 1000, refusals: 1 },
  ...fields,
});
const untimed = (agoMs, refusals = 1) => [rest({ resetsAt: null, refusedAt: NOW - agoMs, refusals })];

function decideOn({ crew: list = "claude:2", fallback: others, rests = [rest()], ...fields }) {
  const [crew, fallback] = [parseCrew(list, 0), others ? parseCrew(others, 0) : []];
  const ofSeats = new Map([...crew, ...fallback].map(({ key }) => [key, key]));
  return decide(round({ crew, accounts: { rests, fallback, ofSeats }, ...fields }));
}

const wordsOf = (step) =>
  [step.kind, step.seat?.key ?? step.agent, step.task, step.from && `from ${step.from}`].filter(Boolean).join(" ");

const c = refused("c", "a");
const p = agent("p", "pi");
const busy = (task) => ({ status: "busy", hookState: "prompt", claims: claims(task) });
const trying = agent("c", "claude", { ...busy("a"), promptedAt: NOW - 500 });

test.for([
  ["a limited agent's task goes to a free one", { crew: "claude,pi", agents: [c, p] }, ["brief p a from c"]],
  ["before any new task", { crew: "claude,pi", agents: [c, p], nextTasks: tasks("b") }, ["brief p a from c"]],
  ["it stays while the others are busy", { crew: "claude,pi", agents: [c, { ...p, ...busy("b") }] }, []],
  ["an empty seat of the crew is filled for it", { crew: "claude,pi", size: 1, agents: [c] }, ["spawn pi"]],
  ["the crew comes before the fallback", { crew: "claude,pi", fallback: "codex", agents: [c] }, ["spawn pi"]],
  [
    "the fallback has its own count",
    { fallback: "pi", agents: [c, refused("d", "b")], nextTasks: tasks("x") },
    ["spawn pi"],
  ],
  [
    "a task is moved only once",
    {
      crew: "claude,pi:2",
      agents: [c, p, agent("q", "pi")],
      underWay: [{ kind: "brief", agent: "p", task: "a", from: "c" }],
    },
    [],
  ],
  ["every agent of the account rests", { agents: [agent("d", "claude")], nextTasks: tasks("b") }, ["wait"]],
  ["and is not even reminded", { agents: [agent("d", "claude", { claims: claims("b") })] }, ["wait"]],
  ["and none is started", { nextTasks: tasks("b") }, ["wait"]],
  [
    "another profile of the CLI works on",
    { agents: [c, agent("w", "claude", { account: "claude 1", seat: null })] },
    ["brief w a from c"],
  ],
  [
    "a fallback that is limited too is not started",
    { fallback: "pi", agents: [c], rests: [rest(), rest({ account: "pi" })] },
    ["wait"],
  ],
  [
    "a task for a resting role holds up no other",
    {
      crew: "claude,pi",
      size: 1,
      agents: [agent("r", "claude", { role: "docs", seat: "docs" })],
      nextTasks: tasks("x:docs", "b"),
    },
    ["spawn pi"],
  ],
  [
    "a countdown is cancelled before the task moves",
    { crew: "claude,pi", agents: [{ ...c, showsLimitWait: true }, p] },
    ["leave wait c"],
  ],
  ["a long retry is stopped", { agents: [{ ...c, ...busy("a") }] }, ["leave wait c"]],
  ["a turn that was not refused is left to go on", { agents: [agent("d", "claude", busy("b"))] }, ["wait"]],
  ["the lead's menu is the lead's", { agents: [refused("lead", "a", { showsLimitWait: true })] }, []],
  [
    "the rest ends after the reset",
    { agents: [c], rests: [rest({ resetsAt: NOW - 2000, refusedAt: 5 })] },
    ["end rest"],
  ],
  [
    "then each agent goes on, however often it has waited",
    { agents: [c, refused("d", "b", { claims: claims("b", { apiErrors: 10 }) })], rests: [] },
    ["go on c a", "go on d b"],
  ],
  ["the fallback finishes what it holds", { fallback: "pi", agents: [{ ...p, ...busy("a") }], rests: [] }, []],
  [
    "and then stands down",
    { fallback: "pi", agents: [p], nextTasks: tasks("b"), rests: [] },
    ["close p", "spawn claude"],
  ],
  ["but not from a seat of the crew", { crew: "claude,pi", fallback: "pi", agents: [p], rests: [] }, []],
  ["with no reset time, nobody tries at once", { agents: [c], rests: untimed(4000) }, ["wait"]],
  ["then one does", { agents: [c, refused("d", "b")], rests: untimed(5000) }, ["go on c a"]],
  ["later each time", { agents: [c], rests: untimed(19_000, 3) }, ["wait"]],
  ["the others wait for that try", { agents: [refused("d", "b"), trying], rests: untimed(6000) }, []],
  [
    "until it has lasted",
    { agents: [{ ...trying, promptedAt: NOW - 150_000 }], rests: untimed(200_000) },
    ["end rest"],
  ],
  [
    "a reset that had passed already counts as none",
    { agents: [c], rests: [rest({ resetsAt: NOW - 5000 })] },
    ["wait"],
  ],
  [
    "a new task is not risked on an early try",
    { fallback: "pi", agents: [p], nextTasks: tasks("b"), rests: untimed(10_000) },
    ["brief p b"],
  ],
  [
    "but the fallback does not keep the crew from trying for good",
    { fallback: "pi", agents: [p], nextTasks: tasks("b"), rests: untimed(60_000) },
    ["spawn claude"],
  ],
  [
    "a full context starts afresh",
    { agents: [refused("c", "a", { troubleKind: "context" })], rests: [] },
    ["start afresh c a"],
  ],
  [
    "but not for ever",
    { agents: [refused("c", "a", { troubleKind: "context", claims: claims("a", { apiErrors: 10 }) })], rests: [] },
    ["take back c a"],
  ],
])("%s", ([, fields, steps]) => {
  expect(decideOn(fields).steps.map(wordsOf)).toEqual(steps);
});

const lockedOut = [rest({ kind: "auth", resetsAt: null })];

test.for([
  ["a refused log-in with nobody else", { agents: [c], nextTasks: tasks("b"), rests: lockedOut }, "over"],
  ["a refused log-in with a fallback", { agents: [c], fallback: "pi", rests: lockedOut }, "moving"],
  [
    "a refused log-in with a fallback that is at a limit",
    { agents: [c], fallback: "pi", rests: [...lockedOut, rest({ account: "pi" })] },
    "moving",
  ],
  ["a limit that holds a task up", { agents: [c] }, "moving"],
  ["a limit that holds nothing up", { agents: [agent("d", "claude")] }, "over"],
  ["a limit in a single round", { agents: [c], once: true }, "over"],
])("after %s the run is %s", ([, fields, outlook]) => {
  expect(decideOn(fields).outlook).toBe(outlook);
});

test("a waiting run wakes just after the reset", () => {
  expect(decideOn({ agents: [c] }).dueAt).toBe(NOW + 3_601_000);
});

test("an account is a CLI, a provider and a profile, and holds no secret", () => {
  const profile = accountFor("claude", { env: { KEY: "secret", MU_PORT: "1" } });
  expect(accountFor("claude", { env: { MU_PORT: "1" }, model: "opus" })).toBe("claude");
  expect(accountFor("pi", { model: "openai/gpt" })).not.toBe(accountFor("pi", { model: "google/gemini" }));
  expect(profile).toBe(accountFor("claude", { env: { KEY: "secret" } }));
  expect(profile).not.toMatch(/^claude$|secret/);
});
