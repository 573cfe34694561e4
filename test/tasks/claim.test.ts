import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, as, listed } from "./support";

test("of eight claims at once, one wins and seven exit 4", async ({ crew }) => {
  await addTasks(crew, "build");
  const callers = Array.from({ length: 8 }, (_, index) => `worker-${index}`);

  const results = await Promise.all(callers.map((name) => crew.run("task claim build --json", as(name))));

  expect(results.map(({ exitCode }) => exitCode).sort()).toEqual([0, 4, 4, 4, 4, 4, 4, 4]);
  const errors = results.filter(({ failed }) => failed).map(({ stderr }) => JSON.parse(stderr).error);
  expect(new Set(errors)).toEqual(new Set(["TaskAlreadyOwnedError"]));
  expect((await crew.task("build")).ownerName).toBe(callers[results.findIndex(({ failed }) => !failed)]);
});

test("--next takes the best task, gives each caller another, then exits 3", async ({ crew }) => {
  await addTasks(crew, "a", "b", "c", "best -i 90");
  expect(await crew.mu("task claim --next")).toMatchObject({ task: { name: "best" }, ownerName: "lead" });

  const claims = await Promise.all(["x", "y", "z"].map((name) => crew.mu("task claim --next", as(name))));

  expect(claims.map(({ task }) => task.name).sort()).toEqual(["a", "b", "c"]);
  expect(await crew.error("task claim --next")).toMatchObject({ exitCode: 3 });
});

test("a blocked or owned task is claimed only with --force", async ({ crew }) => {
  await addTasks(crew, "design", "build -b design");

  expect(await crew.error("task claim build")).toMatchObject({ error: "TaskBlockedError", exitCode: 4 });
  expect(await crew.mu("task claim build --force")).toMatchObject({ task: { status: "IN_PROGRESS" }, changed: true });
  expect(await crew.mu("task claim build")).toMatchObject({ changed: false });
  expect(await crew.mu("task claim build --force", as("ann"))).toMatchObject({ ownerName: "ann" });
});

test("--for gives a task to an agent that exists", async ({ crew }) => {
  await addTasks(crew, "build");
  await crew.spawn("worker-1");

  expect(await crew.error("task claim build --for worker1")).toMatchObject({
    error: "AgentNotFoundError",
    message: expect.stringContaining("Did you mean worker-1?"),
  });
  for (const flags of ["", "build --next", "build --for worker-1 --self"])
    expect(await crew.error(`task claim ${flags}`)).toMatchObject({ exitCode: 2 });
  await crew.mu("task claim build --for worker-1");
  expect(await listed(crew, "task owned-by worker-1")).toEqual(["build"]);
});
