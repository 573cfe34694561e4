import { expect, test } from "vitest";
import { BusyClock } from "../../src/run/busy-clock";
import { timeLimits } from "../../src/run/rules/time-limit";

const claim = { name: "t", claimedAt: 1, waitsForLead: false };
const agent = (fields) => ({ name: "w", status: "busy", seat: "", claims: [claim], troubleKind: null, ...fields });

/** The time on the clock after rounds at these seconds. Only the middle ones see the agent with `fields`. */
function secondsCounted(seconds, { isPaused = false, ...fields } = {}) {
  const clock = new BusyClock();
  const row = { id: 1, busyWith: "t@1", busyMs: 5000 };
  const readings = seconds.map((second, index) => {
    const isMiddle = index > 1 && index < seconds.length - 2;
    return clock.read({ now: () => second * 1000 }, row, agent(isMiddle ? fields : {}), isMiddle && isPaused);
  });
  return readings.at(-1) / 1000;
}

const ROUNDS = [0, 4, 8, 12, 16, 20];

test.for([
  ["all the time at work, with what an earlier run stored", ROUNDS, {}, 25],
  ["no time asleep", [0, 4, 3600, 3604], {}, 13],
  ["no time in a pause", ROUNDS, { isPaused: true }, 13],
  ["no time at a dialog", ROUNDS, { status: "needs_permission" }, 13],
  ["no time at a limit", ROUNDS, { troubleKind: "limit" }, 13],
  ["no time with a question open", ROUNDS, { claims: [{ ...claim, waitsForLead: true }] }, 13],
  ["nothing from before another claim", ROUNDS, { claims: [{ ...claim, claimedAt: 2 }] }, 4],
])("the clock counts %s", ([, seconds, fields, counted]) => expect(secondsCounted(seconds, fields)).toBe(counted));

test.for([
  ["an agent with a task", {}, 60_000, [1_050_000]],
  ["a run's agent that hangs after its close", { claims: [] }, 60_000, [1_050_000]],
  ["not a person's agent with no task", { claims: [], seat: null }, 60_000, []],
  ["not the lead", { name: "lead" }, 60_000, []],
  ["nobody, with a limit of zero", {}, 0, []],
])("the time limit is for %s", ([, fields, taskTimeoutMs, dueAt]) => {
  const round = {
    now: 1_000_000,
    taskTimeoutMs,
    underWay: [],
    paused: [],
    agents: [agent({ busyMs: 10_000, ...fields })],
  };

  expect(timeLimits(round).map((each) => each.dueAt)).toEqual(dueAt);
});

test("the clock stores its time once in a while, however old the row that it is given", () => {
  const [clock, stored] = [new BusyClock(), []];
  const store = { update: (_table, _row, { busyMs }) => stored.push(busyMs / 1000) };

  for (const second of [0, 20, 40, 41, 42, 69, 70])
    clock.read({ store, now: () => second * 1000 }, { id: 1, busyWith: null, busyMs: 0 }, agent({}), false);

  expect(stored).toEqual([40, 70]);
});
