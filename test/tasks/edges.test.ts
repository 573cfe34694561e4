import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, names } from "./support";

test("block adds, unblock removes and reparent replaces blockers", async ({ crew }) => {
  const after = async (command) => {
    const { blockers, changed } = await crew.mu(command);
    return [names(blockers), changed];
  };
  await addTasks(crew, "a", "b", "c", "goal");

  expect(await after("task block goal --by a,b")).toEqual([["a", "b"], true]);
  expect(await after("task block goal --by a")).toEqual([["a", "b"], false]);
  expect(await after("task unblock goal --by a")).toEqual([["b"], true]);
  expect(await after("task unblock goal --by a")).toEqual([["b"], false]);
  expect(await after("task reparent goal -b c")).toEqual([["c"], true]);
  expect(await after("task reparent goal -b ''")).toEqual([[], true]);
});

test("a cycle is refused whole by every verb, and shown as a loop", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a", "c -b b", "other");

  for (const command of ["block a --by other,c", "reparent a -b other,c", "update a -i 9 -b other,c"]) {
    expect(await crew.error(`task ${command}`)).toMatchObject({
      error: "CycleError",
      exitCode: 4,
      message: expect.stringMatching(/: a -> c -> b -> a$/),
      nextSteps: [{ command: "mu task unblock c --by b" }],
    });
  }
  expect((await crew.error("task block a --by a")).message).toMatch(/: a -> a$/);
  expect(await crew.mu("task show a")).toMatchObject({ task: { impact: 50 }, blockers: [] });
});

test("of two edges at once that would together make a cycle, one is refused", async ({ crew }) => {
  await addTasks(crew, "a", "b");
  const results = await Promise.all([crew.run("task block a --by b"), crew.run("task block b --by a")]);

  expect(results.map(({ exitCode }) => exitCode).sort()).toEqual([0, 4]);
});

test("goals are one track for as long as they share an unfinished prerequisite", async ({ crew }) => {
  await addTasks(crew, "base", "web -b base", "api -b base", "docs");
  expect((await crew.mu("state")).tracks).toEqual([
    { goals: ["web", "api"], size: 3, readyCount: 1 },
    { goals: ["docs"], size: 1, readyCount: 1 },
  ]);

  await crew.mu("task close base");

  const apart = ["web", "api", "docs"].map((goal) => ({ goals: [goal], size: 1, readyCount: 1 }));
  expect((await crew.mu("state")).tracks).toEqual(apart);
});
