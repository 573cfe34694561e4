import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks } from "./support";

test("wait returns when the last task closes, or with --any the first", async ({ crew }) => {
  await addTasks(crew, "a", "b");
  const [all, any] = [crew.mu("task wait a b --timeout 0"), crew.mu("task wait a,b --any --timeout 2h")];

  await crew.mu("task close b");
  expect(await any).toMatchObject({ firing: { name: "b" }, all: [{ status: "OPEN" }, { status: "CLOSED" }] });
  await crew.mu("task close a");
  expect(await all).toMatchObject({ firing: { name: "a", status: "CLOSED", owner: null }, timedOut: false });
});

test("wait can be for another status", async ({ crew }) => {
  await addTasks(crew, "a", "b");
  const waiting = crew.mu("task wait a b --first --status in-progress");

  await crew.mu("task claim b");

  expect((await waiting).firing).toEqual({ name: "b", status: "IN_PROGRESS", owner: "lead" });
});

test("a timeout exits 5, and says how to wait on for what is left", async ({ crew }) => {
  await addTasks(crew, "a", "b");
  await crew.mu("task close a");

  const { exitCode, stdout } = await crew.run("task wait a b --timeout 0.1 --json");

  expect(exitCode).toBe(5);
  expect(JSON.parse(stdout)).toMatchObject({ firing: null, timedOut: true });
  expect(JSON.parse(stdout).nextSteps[0].command).toBe("mu task wait b");
});

test("wait refuses what could never end it", async ({ crew }) => {
  await addTasks(crew, "a");
  await crew.mu("task reject a");

  expect(await crew.error("task wait a")).toMatchObject({ error: "TaskStatusError", exitCode: 4 });
  expect(await crew.error("task wait missing")).toMatchObject({ exitCode: 3 });
  expect(await crew.error("task wait ''")).toMatchObject({ error: "UsageError", exitCode: 2 });
  expect(await crew.error("task wait a --timeout soon")).toMatchObject({ exitCode: 2 });
});
