import { expect, test } from "vitest";
import { isTestFile } from "../../src/landing/flags";
import { parseCrew } from "../../src/run/crew-plan";
import { decide } from "../../src/run/rules/decide";
import { protectedAmong } from "../../src/tasks/protected-paths";
import { NOW, round } from "../support/round";

test.for([
  ["db", "db/a/b.sql", true],
  ["db/", "pkg/db/a.sql", true],
  ["db", "dbx/a.sql", false],
  ["/db", "pkg/db/a.sql", false],
  ["./db", "db/a.sql", true],
  [".", "a", true],
  ["/", "a/b", true],
  ["*.lock", "pkg/.deep/yarn.lock", true],
  ["*.{yml,yaml}", "a.yaml", true],
  ["src/*.ts", "src/a/b.ts", false],
  ["src/*/keys", "src/a/keys/one", true],
  [".github/**", ".GitHub/Workflows/ci.yml", true],
  ["caf\u00e9/**", "cafe\u0301/menu", true],
  ["ci/**/*.sh", "ci/a\nb/c\u2028d.sh", true],
  ["ci/*.sh", 'ci/a "b" \\c.sh', true],
  ["app/[id]", "app/[id]/page.ts", true],
  ["app/[id]/*.ts", "app/[id]/page.ts", true],
  ["app/(admin)/**", "app/(admin)/page.ts", true],
  ["ci/jobs/*.yml", "ci", true],
  ["ci/jobs/*.yml", "ci/notes.md", false],
  ["**/keys/*", "a/b", false],
])("%j protects %j: %s", ([glob, path, isProtected]) => {
  expect(protectedAmong([glob], [path])).toEqual(isProtected ? [path] : []);
});

test("test files are known by the names that each language gives them", () => {
  const tests = ["test/a.js", "a/__tests__/b.ts", "a.test.ts", "a_test.go", "test_a.py", "a_spec.rb", "ATest.java"];
  const others = ["latest.ts", "contest/a.ts", "src/testing.ts", "README.md", "inspec.rb"];

  expect([...tests, ...others].filter(isTestFile)).toEqual(tests);
});

const worker = (name, fields = {}) => ({
  ...{ name, cli: "pi", account: "pi", seat: "pi", role: "full-access", launch: null, isReviewer: 0 },
  ...{ status: "needs_input", statusSince: 0, hookState: "idle", promptedAt: 1, troubleKind: null, claims: [] },
  ...{ hasWorkspace: true, hasQueue: false, hasDraft: false, wasBriefed: false, busyMs: 0 },
  ...fields,
});
const reviewer = (fields = {}) =>
  worker("r", { cli: "claude", account: "claude", seat: "claude", role: "read-only", isReviewer: 1, ...fields });
const holding = (name, fields = {}) => ({
  claims: [{ name, role: null, claimedAt: 0, reminders: 0, apiErrors: 0, waitsForLead: false, ...fields }],
});
const busy = (name) => ({ status: "busy", hookState: "prompt", ...holding(name) });
const work = (task, fields = {}) => ({
  ...{ task, createdAt: 0, awaits: "reviewer", isMergeChecked: true, silences: 0, deaths: 0 },
  ...fields,
});
const rest = (account, resetsAt = NOW + 3_600_000) => ({ account, kind: "limit", resetsAt, refusedAt: 1, refusals: 1 });
const refused = { ...holding("a"), troubleKind: "limit", apiError: "429" };
const forReview = (step) => ({ kind: "for review", step });

function decideOn({ all = [], waiting = [], seat = { key: "claude", count: 1 }, rests = [], fallback, ...fields }) {
  const live = all.filter(({ status }) => status !== "terminated");
  const standIns = fallback ? parseCrew(fallback, 0) : [];
  const ofSeats = new Map(["pi", ...standIns.map(({ key }) => key)].map((key) => [key, key]));
  return decide(
    round({
      ...{ crew: parseCrew("pi:2", 0), registered: all, taskTimeoutMs: 60_000 },
      agents: live.filter(({ isReviewer }) => !isReviewer),
      accounts: { rests, fallback: standIns, ofSeats },
      reviews: {
        seat: seat || undefined,
        account: "claude",
        agents: live.filter(({ isReviewer }) => isReviewer),
        waiting,
      },
      ...fields,
    }),
  );
}

const wordsOf = (step) =>
  step.kind === "for review"
    ? `review: ${wordsOf(step.step)}`
    : [step.kind, step.agent, step.seat?.key, step.task, step.from, step.rest?.account].filter(Boolean).join(" ");

const [a, b, c] = ["a", "b", "c"].map((name) => work(name));
const task = [{ name: "t", role: null }];

test.for([
  ["no reviewer starts with nothing to review", { nextTasks: task }, ["spawn worker-1 pi"]],
  ["work is tried on the target first", { waiting: [work("a", { isMergeChecked: false })] }, ["check merge a"]],
  [
    "as many reviewers start as there may be workers",
    { waiting: [a, b, c] },
    ["review: spawn reviewer-1 claude", "review: spawn reviewer-2 claude"],
  ],
  [
    "reviews take no worker's place",
    { all: [worker("w", busy("x")), worker("v", busy("y")), reviewer()], waiting: [a] },
    ["review: brief r a"],
  ],
  ["a reviewer gets no task", { all: [reviewer()], nextTasks: task }, ["spawn worker-1 pi"]],
  ["a worker gets no review", { all: [worker("reviewer-1")], waiting: [a] }, ["review: spawn reviewer-2 claude"]],
  [
    "a role that cannot edit reviews any task",
    { seat: { key: "critic", count: 1, role: { mayEdit: false } }, waiting: [a] },
    ["review: spawn reviewer-1 critic"],
  ],
  [
    "work is handed to one reviewer only",
    { all: [reviewer()], waiting: [a], underWay: [forReview({ kind: "brief", agent: "r", task: "a" })] },
    [],
  ],
  ["work that waits for the lead gets no reviewer", { waiting: [work("a", { awaits: "lead" })] }, []],
  ["a silent reviewer is reminded", { all: [reviewer(holding("a"))] }, ["review: remind r a"]],
  ["and then loses the review", { all: [reviewer(holding("a", { reminders: 1 }))] }, ["review: take back r a"]],
  ["it is replaced", { waiting: [work("a", { silences: 1 })] }, ["review: spawn reviewer-1 claude"]],
  ["but only once", { waiting: [work("a", { silences: 2 })] }, ["review: give up a"]],
  [
    "a dead one is closed and replaced",
    { all: [reviewer({ status: "terminated" })], waiting: [work("a", { deaths: 2 })] },
    ["review: close r", "review: spawn reviewer-1 claude"],
  ],
  ["as often as a worker would be", { waiting: [work("a", { deaths: 3 })] }, ["review: give up a"]],
  ["one that hangs is stopped", { all: [reviewer({ ...busy("a"), busyMs: 60_000 })] }, ["review: time out r"]],
  ["an API error is tried again", { all: [reviewer({ ...holding("a"), apiError: "500" })] }, ["review: retry r a"]],
  ["a limit is waited out", { all: [reviewer(refused)], rests: [rest("claude")] }, ["wait claude"]],
  [
    "but not aloud while workers go on",
    { all: [reviewer(refused), worker("w", busy("x"))], rests: [rest("claude")] },
    [],
  ],
  [
    "of two limits, the one that ends first is told of",
    { all: [reviewer(refused), worker("w", refused)], rests: [rest("pi"), rest("claude", NOW + 1000)] },
    ["wait claude"],
  ],
  ["after it the reviewer goes on", { all: [reviewer(refused)] }, ["review: go on r a"]],
  [
    "the fallback takes a limited reviewer's place",
    {
      all: [reviewer(refused), reviewer({ name: "f", seat: "codex", account: "codex" })],
      rests: [rest("claude")],
      fallback: "codex",
    },
    ["review: brief f a r"],
  ],
  [
    "a reviewer that the setting no longer names gives way",
    { all: [reviewer({ seat: "gemini" })], waiting: [a] },
    ["review: close r", "review: spawn reviewer-1 claude"],
  ],
  ["with the setting cleared, it is closed", { all: [reviewer()], seat: false }, ["review: close r"]],
  ["one that cannot start is not tried for ever", { waiting: [a], paused: ["review spawn claude"] }, []],
  ["no review starts over the budget", { waiting: [a], isOverBudget: true }, []],
  ["nor during a pause", { waiting: [a], isPaused: true }, []],
  ["nor, in one round, of work that came since", { waiting: [work("a", { createdAt: 101 })], once: true }, []],
])("%s", ([, fields, steps]) => {
  expect(decideOn(fields).steps.map(wordsOf)).toEqual(steps);
});

test.for([
  ["moving", { all: [reviewer(busy("a"))] }],
  ["held up", { all: [reviewer({ ...holding("a"), status: "needs_permission" })] }],
  ["asked", { all: [reviewer(holding("a", { waitsForLead: true }))] }],
  ["over", { all: [reviewer()], waiting: [work("a", { awaits: "lead" })] }],
])("a run with only a review left can be %s", ([outlook, fields]) => {
  expect(decideOn(fields).outlook).toBe(outlook);
});
