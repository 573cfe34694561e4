import { expect, test as plain } from "vitest";
import { shareOutTime } from "../../src/reports/run-time";
import { finishRun, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";

const span = (activity, from, to, agent) => ({ activity, from: from * 1000, to: to * 1000, agent });
const NONE = { agents: 0, gate: 0, setup: 0, limits: 0, people: 0, other: 0 };

plain.for([
  [
    "the gate counts only while no agent works",
    [span("agents", 0, 6), span("gate", 4, 9)],
    { agents: 6, gate: 3, other: 1 },
  ],
  ["agents side by side count once", [span("agents", 0, 10, "a"), span("agents", 0, 10, "b")], { agents: 10 }],
  [
    "one agent's wait does not count while another works",
    [span("people", 0, 10, "a"), span("agents", 0, 4, "b")],
    { agents: 4, people: 6 },
  ],
  ["a pause counts though claims go on", [span("agents", 0, 10), span("people", 2, 5)], { agents: 7, people: 3 }],
  ["nothing counts outside a run", [span("limits", 8, 60), span("setup", -5, 8)], { limits: 2, setup: 8 }],
])("of a run's ten seconds, %s", ([, spans, spent]) =>
  expect(shareOutTime([{ from: 0, to: 10_000 }], spans)).toEqual({ ...NONE, ...spent }),
);

test("stats shares out a run's whole time, and has nothing to say before a run", async ({ start, bare: crew }) => {
  await start("git", "--gate", "true", "--setup", "true");
  expect((await crew.mu("stats")).runs).toBeNull();

  await finishRun(startRun(crew, writePlan(crew, { a: ["touch a"], b: ["touch b", { blockedBy: ["a"] }] })));

  const { seconds, spent, limitedBy } = (await crew.mu("stats")).runs;
  expect(Object.values(spent).reduce((sum, each) => sum + each)).toBeCloseTo(seconds);
  expect([spent.agents > 0, spent.setup > 0, spent.limits, spent.people]).toEqual([true, true, 0, 0]);
  expect(limitedBy).not.toBe("gate");
  expect(await crew.text("stats")).toMatch(/% +agents at work/);
});
