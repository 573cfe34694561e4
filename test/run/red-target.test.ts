import { expect } from "vitest";
import { eventsOf, finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";

const run = (crew, ...args) => finishRun(startRun(crew, ...args));
const briefs = async (crew) => (await eventsOf(crew, "task.dispatched")).map(({ data }) => data.task);

test("a red target holds five tasks' work for seven briefs, and it lands with none once a person mends it", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--gate", "cat mended");
  const names = ["a", "b", "c", "d", "e"];
  const plan = writePlan(
    crew,
    Object.fromEntries(names.map((name) => [name, [`cat > ${crew.root}/brief; touch ${name}`]])),
  );

  const first = await crew.run(["run", plan, "--command", SCRIPTED]);

  expect(first.exitCode).toBe(7);
  expect(first.stdout).toMatch(
    /\n\nmain fails the gate by itself, at \w+, so the work of .* is held: cat: mended.*\n\nWhat is left/,
  );
  const [mender, again, ...more] = (await briefs(crew)).slice(5);
  expect([again, more]).toEqual([mender, []]);
  expect(crew.read("../brief")).toContain("main fails the gate too");
  expect((await crew.mu("state")).attention[0].message).toContain("main fails the gate by itself");
  expect((await project.land()).items).toMatchObject(names.map(() => ({ outcome: "blocked", isTargetRed: true })));

  await project.commitToTarget({ mended: "" });

  expect(await run(crew)).toMatchObject({ exitCode: 0, redTarget: null, unlanded: [] });
  expect(await briefs(crew)).toHaveLength(7);
  expect((await project.subjects()).sort()).toEqual([...names, "mended"]);
});

test("in a new project, work that came before the first green landing lands after it, at no cost", async ({
  start,
  bare: crew,
}) => {
  await start("git", "--gate", "test -e project");
  const isHeld = "until mu log --kind work.blocked | grep -q early; do sleep 0.1; done";

  const summary = await run(crew, writePlan(crew, { early: ["touch early"], first: [`${isHeld}; touch project`] }));

  expect(summary).toMatchObject({ exitCode: 0, landed: ["first", "early"], redTarget: null });
  expect(await briefs(crew)).toHaveLength(2);
  expect(await crew.mu(["sql", "SELECT name FROM tasks WHERE attempts > 0"])).toEqual([]);
});

test("two tasks that each mend a part of a red target land together", async ({ start, bare: crew }) => {
  await start("git", "--gate", "test -e a && test -e b");

  const summary = await run(crew, writePlan(crew, { a: ["touch a"], b: ["touch b"] }), "-n", "1");

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a", "b"] });
  expect(await briefs(crew)).toHaveLength(2);
});

test("--gate-retries lets work through a flaky gate, which is reported", async ({ start, bare: crew }) => {
  await start("git", "--gate", `! test -e a || ! mkdir ${crew.root}/failed`);

  const summary = await run(crew, writePlan(crew, { a: ["touch a"] }), "--gate-retries", "1");

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a"], isGateFlaky: true });
  expect([await briefs(crew), await eventsOf(crew, "gate.flaky")]).toMatchObject([["a"], [{ data: { names: ["a"] } }]]);
});

test("the target is gated beside the first task, state shows that, and a run does not wait for it in vain", async ({
  start,
  bare: crew,
}) => {
  await start("git", "--gate", "exec tail -f /dev/null");
  const running = startRun(crew, writePlan(crew, { a: [`until [ -e ${crew.root}/go ]; do sleep 0.05; done`] }));
  await expect.poll(() => crew.text("state")).toMatch(/In the gate for \w+: the target alone/);

  crew.write("../go", "");

  expect(await finishRun(running)).toMatchObject({ exitCode: 0, unchanged: [{ name: "a" }] });
  expect((await crew.mu("state")).landing).toEqual({ waiting: [], inReview: [], gate: null });
});

test("held work does not keep a run with no terminal waiting for an answer for ever", async ({ start, bare: crew }) => {
  await start("git", "--gate", "false");
  const plan = writePlan(crew, { held: ["touch held"], asks: ["mu ask 'Which one?'"] });

  expect(await run(crew, plan)).toMatchObject({
    exitCode: 7,
    redTarget: { held: ["held"] },
    attention: [{ kind: "question" }],
  });
});
