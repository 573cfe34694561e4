import fc from "fast-check";
import { expect } from "vitest";
import { kill } from "../support/hosts/processes.mjs";
import { afterEntries, eventsOf, finishRun, writePlan } from "../support/plans";
import { AGENT, briefsOn, chainOf, expectEachOnce, SEEDS, startRun, subjectsOf, test, waitFor } from "./support";

const DEATHS = { "its host's tmux is killed": (host) => host.killTmux(), "its host reboots": (host) => host.reboot() };

test.for(Object.keys(DEATHS))(
  "an agent dies when %s, and the next goes on from its work",
  async (death, { crew, hosts }) => {
    const big = await hosts.start("big");
    const firstHalf = `echo first >> half; touch ~/begun; ${waitFor("never")}`;
    const plan = writePlan(crew, { a: [`if test -e ~/begun; then echo second >> half; else ${firstHalf}; fi`] });
    const running = startRun(crew, plan, "@big");
    await expect.poll(() => big.read("begun")).toBe("");

    await DEATHS[death](big);

    const summary = await finishRun(running);
    expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["a"] });
    expect(crew.read("half")).toBe("first\nsecond\n");
    expect(await eventsOf(crew, "agent.died")).toHaveLength(1);
    expect(await eventsOf(crew, "work.landed")).toHaveLength(1);
    expect(new Set(await subjectsOf(crew))).toEqual(new Set(["a"]));
    expect(briefsOn(big)).toEqual(["a", "a"]);
  },
);

const TASKS = chainOf(Array(4).fill("true"));
const GATE = ["--gate", 'test "$(uname -n)" = big', "--gate-host", "big"];

const seededCounts = (seed, numRuns) => fc.sample(fc.integer({ min: 1, max: 6 }), { seed, numRuns, unbiased: true });

test.for(SEEDS)(
  "a run that is killed here loses and doubles nothing on its host: seed %i",
  async (seed, { crew, hosts }) => {
    const big = await hosts.start("big");
    const plan = writePlan(crew, TASKS);

    for (const entries of seededCounts(seed, 6)) {
      const running = startRun(crew, plan, "@big", ...GATE);
      await afterEntries(crew, running, entries);
      running.kill("SIGKILL");
      await running;
    }

    await expectEachOnce(crew, await finishRun(startRun(crew, plan, "@big", ...GATE)), TASKS);
    expect(briefsOn(big)).toEqual(Object.keys(TASKS));
  },
);

/** A call that a killed keeper had begun says that it may have taken effect, and that its caller should look. */
const noteAndLook = (task) =>
  `until mu task note ${task} Begun || { until mu task notes ${task} > ~/notes; do :; done; grep -q Begun ~/notes; }; do :; done`;

test.for(SEEDS)(
  "a keeper that is killed is replaced, and nothing is lost or doubled: seed %i",
  async (seed, { crew, hosts }) => {
    const big = await hosts.start("big");
    const tasks = chainOf(Array(4).fill("true"), noteAndLook);
    const running = startRun(crew, writePlan(crew, tasks), "@big", ...GATE);
    await expect.poll(() => briefsOn(big)).not.toEqual([]);
    const killed = [];

    for (const entries of seededCounts(seed, 4)) {
      for (const { pid } of hosts.keepers()) if (kill(pid)) killed.push(pid);
      await afterEntries(crew, running, entries);
    }

    await expectEachOnce(crew, await finishRun(running), tasks);
    expect(killed).not.toEqual([]);
    expect(briefsOn(big)).toEqual(Object.keys(tasks));
    expect(await eventsOf(crew, "agent.died")).toEqual([]);
  },
);

test("a call that a killed keeper had begun is not run again, and says so", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  await crew.spawn("far", "--host", "big", "--command", AGENT);
  await crew.mu(["agent", "send", "far", "RUN: echo Which | mu ask - 2> ~/said; echo $? > ~/ended"]);
  await expect.poll(() => eventsOf(crew, "question.asked")).toHaveLength(1);

  for (const { pid } of hosts.keepers()) kill(pid);
  await crew.mu("agent list");

  await expect.poll(() => big.read("ended")).toMatch(/^[1-9]\d*\n$/);
  expect(big.read("said")).toContain("may have taken effect");
  expect(await eventsOf(crew, "question.asked")).toHaveLength(1);
});
