import fc from "fast-check";
import { expect } from "vitest";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { briefsOn, chainOf, expectEachOnce, SEEDS, startRun, test } from "./support";

const at = (when, pattern) => (kind) => `cut-at ${when} '${pattern}' ${kind}`;

/** Each is the end of a task's script, and has the line cut before the next task's script begins. */
const MOMENTS = {
  "before a paste": at("before", "tmux *paste-buffer*"),
  "after a paste": at("after", "tmux *paste-buffer*"),
  "before a close": (kind) => `cut-line ${kind}`,
  "as a close reads the work": at("after", "git *write-tree*"),
  "before a fetch": at("before", "git *pack-objects*"),
  "after a fetch": at("after", "git *pack-objects*"),
  "in a fetch": (kind, bytes) => `head -c 300000 /dev/urandom > noise; cut-line ${kind} bytesFromHost ${bytes}`,
  "as the gate is fed": at("after", "git *update-ref*"),
  "as the gate begins": (kind) => `echo ${kind} > ~/cut-first`,
  "as the gate ends": (kind) => `echo ${kind} > ~/cut-last`,
};

const cutIfAsked = (file) => `if kind=$(cat ~/${file}); then rm ~/${file}; cut-line $kind; fi 2> /dev/null`;
const GATE = `${cutIfAsked("cut-first")}; sleep 0.2; test "$(uname -n)" = big || exit; ${cutIfAsked("cut-last")}`;

function scriptsOf(seed) {
  const names = Object.keys(MOMENTS);
  const draw = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns, unbiased: true });
  const [order] = draw(fc.shuffledSubarray(names, { minLength: names.length }), 1);
  const ways = draw(fc.tuple(fc.constantFrom("reset", "unnoticed"), fc.integer({ min: 20_000, max: 280_000 })), 10);
  return [...order.map((name, index) => MOMENTS[name](...ways[index])), "true"];
}

/** Restores the line each time that mu has found it down, until the run ends. */
async function mendLine(host, running) {
  let hasEnded = false;
  void running.then(() => {
    hasEnded = true;
  });
  for (let seen = 0; !hasEnded; seen = (await host.restore()).refusals)
    await expect.poll(async () => hasEnded || (await host.line()).refusals > seen, { timeout: 180_000 }).toBe(true);
}

test.for(SEEDS)(
  "ten cuts, in pastes, closes, fetches and gates, lose and double nothing: seed %i",
  async (seed, { crew, hosts }) => {
    const big = await hosts.start("big");
    const tasks = chainOf(scriptsOf(seed));
    const running = startRun(crew, writePlan(crew, tasks), "@big", "--gate", GATE, "--gate-host", "big");

    await mendLine(big, running);

    await expectEachOnce(crew, await finishRun(running), tasks);
    expect(await big.line()).toMatchObject({ cuts: 10 });
    expect(briefsOn(big)).toEqual(Object.keys(tasks));
    for (const type of ["work.gate_failed", "gate.flaky", "agent.died", "task.attempt_failed"])
      expect(await eventsOf(crew, type), type).toEqual([]);
  },
);
