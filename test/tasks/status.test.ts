import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, as, listed } from "./support";

test("closing keeps the evidence, and unblocks what waited only for it", async ({ crew }) => {
  await addTasks(crew, "a", "b", "one -b a", "both -b a,b");

  expect(await crew.text("task close a --evidence 'tests pass'")).toBe("Closed a\nNow ready: one");
  expect((await crew.mu("task show a")).notes).toMatchObject([{ content: "Closed: tests pass" }]);
  expect(await crew.mu("task close a")).toMatchObject({ changed: false });
  expect(await crew.mu("task close both --if-ready")).toMatchObject({ task: { status: "OPEN" }, changed: false });
  expect(await crew.mu("task close one --if-ready")).toMatchObject({ task: { status: "CLOSED" } });
});

test("an agent closes another's task only with --force, and the lead closes any", async ({ crew }) => {
  await addTasks(crew, "a", "b", "c");
  await Promise.all(["a", "b", "c"].map((id) => crew.mu(`task claim ${id}`, as("ann"))));

  expect(await crew.error("task close a", as("bob"))).toMatchObject({ error: "TaskAlreadyOwnedError", exitCode: 4 });
  await crew.mu("task close a --force", as("bob"));
  await crew.mu("task close b", as("ann"));
  await crew.mu("task close c");
  expect(await listed(crew, "task list --status closed")).toEqual(["a", "b", "c"]);
});

test("release gives up a claim, and only --reopen or open undoes a close", async ({ crew }) => {
  await addTasks(crew, "a");
  await crew.mu("task claim a");
  expect(await crew.mu("task release a")).toMatchObject({ task: { status: "OPEN", ownerName: null }, changed: true });

  for (const reopen of ["task release a --reopen", "task open a"]) {
    await crew.mu("task close a");
    expect(await crew.mu("task release a")).toMatchObject({ task: { status: "CLOSED" }, changed: false });
    expect(await crew.mu(reopen)).toMatchObject({ task: { status: "OPEN" }, changed: true });
  }
  expect(await crew.mu("task open a")).toMatchObject({ changed: false });
});

for (const [verb, status] of [
  ["reject", "REJECTED"],
  ["defer", "DEFERRED"],
]) {
  test(`a ${status} task cannot be claimed, and goes on blocking`, async ({ crew }) => {
    await addTasks(crew, "a", "b -b a");

    expect((await crew.run(`task ${verb} a`)).stderr).toMatch(/Still blocked by a.*: b$/);
    expect(await crew.mu(`task ${verb} a`)).toMatchObject({ task: { status }, changed: false });
    expect(await crew.error("task claim a --force")).toMatchObject({ error: "TaskStatusError", exitCode: 4 });
    expect(await listed(crew, "task next")).toEqual([]);
  });

  test(`${verb} --cascade takes the unfinished dependents, once given --yes`, async ({ crew }) => {
    await addTasks(crew, "a", "b -b a", "c -b b", "done -b a", "apart");
    await crew.mu("task close done");

    expect(await crew.text(`task ${verb} a --cascade`)).toContain(`Would ${verb} a, b, c\n`);
    expect(await listed(crew, `task list --status ${status}`)).toEqual([]);
    await crew.mu(`task ${verb} a --cascade --yes`);
    expect(await listed(crew, `task list --status ${status}`)).toEqual(["a", "b", "c"]);
  });
}
