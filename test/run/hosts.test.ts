import { expect, test } from "vitest";
import { accountFor } from "../../src/agents/account";
import { crewForCommand, parseCrew, seatId } from "../../src/run/crew-plan";
import { decide } from "../../src/run/rules/decide";
import { NOW, round } from "../support/round";

const words = (seats) => seats.map((seat) => `${seat.count} ${seatId(seat)}`.trim());

test.for([
  ["claude:2,codex:4@big", ["2 claude", "4 codex@big"]],
  ["pi:2@me@big,pi@ssh://big:2222", ["2 pi@me@big", "1 pi@ssh://big:2222"]],
  ["@big,:3@me@small,:2", ["1 @big", "3 @me@small", "2"]],
])("the crew %s has its seats", ([list, seats]) => expect(words(parseCrew(list, 0))).toEqual(seats));

test.for([
  ["pi@", /A host in --crew cannot be ""/],
  ["pi@-oProxyCommand=x", /A host in --crew cannot be/],
  ["pi@big:2", /no number after a host/],
  ["pi:0@big", /--crew cannot hold/],
  ["pi,", /--crew cannot hold ""/],
])("the crew %s is refused", ([list, error]) => expect(() => parseCrew(list, 0)).toThrow(error));

test.for([
  ["takes the place of a crew that is all here", "claude:2,codex", ["3"]],
  ["keeps the places of one that is not", "claude,codex:2@big", ["1", "2 @big"]],
  ["is only for the seats with no key, if there are any", "pi@big,:2@small", ["1 pi@big", "2 @small"]],
])("--command %s", ([, list, seats]) => expect(words(crewForCommand(list, 3))).toEqual(seats));

const agent = (name, host, fields = {}) => ({
  ...{ name, host, cli: "pi", seat: "pi", account: accountFor("pi", {}, host), role: "full-access", launch: null },
  ...{ status: "needs_input", statusSince: 0, hookState: "idle", promptedAt: 1, troubleKind: null, claims: [] },
  ...{ hasWorkspace: true, hasQueue: false, hasDraft: false, wasBriefed: true },
  ...fields,
});
const claims = [{ name: "t", role: null, claimedAt: 0, reminders: 0, apiErrors: 0, waitsForLead: false }];
const tasks = (...names) => names.map((each) => ({ name: each.split(":")[0], role: each.split(":")[1] ?? null }));
const line = (fields) => [
  { host: "big", isDown: true, givenUpAt: NOW + 5, hasGate: false, holdsStep: false, ...fields },
];
const [down, lost, slow] = [line(), line({ givenUpAt: NOW }), line({ isDown: false, givenUpAt: Infinity })];

function decideOn({ crew: list = "pi@big,pi", fallback: others, rests = [], ...fields }) {
  const [crew, fallback] = [parseCrew(list, 0), others ? parseCrew(others, 0) : []];
  const ofSeats = new Map([...crew, ...fallback].map((seat) => [seatId(seat), accountFor(seat.key, {}, seat.host)]));
  return decide(round({ crew, accounts: { rests, fallback, ofSeats }, ...fields }));
}

const wordsOf = (step) =>
  step.step
    ? wordsOf(step.step)
    : [step.kind, step.agent, step.task, step.host, step.seat && seatId(step.seat)].filter(Boolean).join(" ");

const a = tasks("a");
const idle = agent("w", "big");
const working = agent("w", "big", { status: "busy", claims });
const dead = { ...idle, status: "terminated" };
const closed = [{ name: "c", updatedAt: 0, retryAt: 0 }];
const limit = { account: accountFor("pi", {}, "big"), kind: "limit", resetsAt: NOW + 1e6, refusedAt: NOW, refusals: 1 };
const unjudged = { task: "c", createdAt: 0, awaits: "reviewer", isMergeChecked: true, silences: 0, deaths: 0 };
const reviews = (fields) => ({ seat: parseCrew("pi@big", 0)[0], agents: [], waiting: [unjudged], ...fields });

test.for([
  ["one key on two machines makes two seats", { agents: [working], nextTasks: a }, ["spawn worker-1 pi"]],
  ["which fail apart", { nextTasks: a, paused: ["spawn pi@big"] }, ["spawn worker-1 pi"]],
  ["and rest apart", { nextTasks: tasks("a", "b"), rests: [limit] }, ["spawn worker-1 pi"]],
  [
    "a name whose workspace is on another machine is passed over",
    { nextTasks: tasks("a", "b"), workspaces: [{ agentName: "worker-1", host: null }] },
    ["spawn worker-2 pi@big", "spawn worker-1 pi"],
  ],
  ["a role that the crew lacks starts here", { nextTasks: tasks("a:qa") }, ["spawn worker-1 qa"]],
  ["unless none of the crew is here", { crew: "pi@big", nextTasks: tasks("a:qa") }, ["spawn worker-1 qa@big"]],
  ["a reviewer starts on its host", { reviews: reviews() }, ["spawn reviewer-1 pi@big"]],
  ["an agent that has yet to be seen is waited for", { agents: [{ ...idle, seenAt: null }], nextTasks: a }, []],
  ["and is not reminded", { agents: [{ ...idle, claims, seenAt: null }] }, []],
  ["nor is one on an old look", { agents: [{ ...idle, claims, seenAt: 1000 }] }, []],
  ["but on a new one", { agents: [{ ...idle, claims, seenAt: NOW }] }, ["remind w t"]],
  ["a slow host is passed over", { lines: slow, agents: [idle], nextTasks: a }, ["spawn worker-1 pi"]],
  ["so is one that is down", { lines: down, nextTasks: tasks("a", "b") }, ["spawn worker-1 pi"]],
  ["its agents are left alone", { lines: down, agents: [{ ...idle, claims }] }, []],
  ["with the dead", { lines: down, registered: [dead] }, []],
  ["their tasks still take up room", { lines: down, size: 1, agents: [working], nextTasks: a }, []],
  [
    "an idle one takes no seat from a new crew",
    { lines: down, crew: "pi", agents: [idle], nextTasks: a },
    ["spawn worker-1 pi"],
  ],
  [
    "a task that only it could take holds up no other",
    { lines: down, crew: "qa@big,pi", size: 1, nextTasks: tasks("a:qa", "b") },
    ["spawn worker-1 pi"],
  ],
  ["nothing is gated while the gate's host is down", { lines: line({ hasGate: true }), toLand: closed }, []],
  ["but it is while another is", { lines: down, toLand: closed }, ["land c"]],
  ["in the end its tasks are taken back", { lines: lost, agents: [working] }, ["leave host big"]],
  ["and its reviews", { lines: lost, reviews: reviews({ agents: [working] }) }, ["leave host big"]],
  ["though not in a pause", { lines: lost, agents: [working], isPaused: true }, []],
  [
    "only then does the fallback start",
    { lines: lost, crew: "pi@big", fallback: "pi", nextTasks: a },
    ["spawn worker-1 pi"],
  ],
  ["and not before", { lines: down, crew: "pi@big", fallback: "pi", nextTasks: a }, []],
  ["a host that is back takes work again", { crew: "pi@big", agents: [idle], nextTasks: a }, ["brief w a"]],
])("with hosts, %s", ([, fields, steps]) => expect(decideOn(fields).steps.map(wordsOf)).toEqual(steps));

test.for([
  ["an agent with a task", { agents: [working] }, {}],
  ["a seat that a task needs", { crew: "pi@big", nextTasks: a }, {}],
  ["a role that a task needs", { crew: "qa@big,pi", nextTasks: tasks("a:qa") }, {}],
  ["the reviewer", { reviews: reviews() }, {}],
  ["the gate", { toLand: closed }, { hasGate: true }],
  ["a step that failed on it", {}, { holdsStep: true }],
])("a run waits for a line for the sake of %s, until its time is up", ([, fields, ofLine]) => {
  const afterwards = { ...fields, agents: [], lines: line({ ...ofLine, givenUpAt: NOW }) };

  expect(decideOn({ ...fields, lines: line(ofLine) })).toEqual({ steps: [], outlook: "moving", dueAt: NOW + 5 });
  expect(decideOn(afterwards)).toEqual({ steps: [], outlook: "over", dueAt: Infinity });
});

test.for([
  ["that holds nothing up", { agents: [idle] }],
  ["in a single round", { agents: [working], once: true }],
  ["when all is done", { lines: line({ holdsStep: true }), isFinished: true }],
])("a run does not wait for a line %s", ([, fields]) =>
  expect(decideOn({ lines: down, ...fields }).outlook).toBe("over"),
);
