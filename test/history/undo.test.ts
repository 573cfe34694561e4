import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, as, listed } from "../tasks/support";

const actionId = async (crew, summary) =>
  (await crew.mu("undo --list")).items.find((action) => action.summary.startsWith(summary)).id;

test("a deleted task comes back whole, and what others did since stays", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a", "c -b b", "x", "y");
  await crew.mu("task note b 'Keep me'");
  const before = await crew.mu("task show b");
  await crew.mu("task delete b --yes");
  for (const name of ["x", "y"]) await crew.mu(`task close ${name}`, as("ann"));

  expect(await crew.text("undo")).toMatch(/^Would undo .*Deleted b.*bring back task b/s);
  expect(await listed(crew, "task list --sort id")).toEqual(["a", "c", "x", "y"]);
  const { undoId } = await crew.mu("undo --yes");

  expect(await crew.mu("task show b")).toEqual(before);
  expect(await listed(crew, "task list --status closed")).toEqual(["x", "y"]);
  await crew.mu(`undo ${undoId} --yes`);
  expect(await crew.error("task show b")).toMatchObject({ exitCode: 3 });
});

test("a destroyed workstream comes back with every task and note, and can start agents", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  await crew.mu("task note a 'Keep me'");
  const before = await crew.mu("task show a");
  await crew.mu("workstream destroy --yes");

  const { cannotUndo } = await crew.mu("undo --yes");

  expect(cannotUndo).toMatchObject([{ command: "mu workspace rescued" }]);
  expect(await crew.mu("task show a")).toEqual(before);
  expect((await crew.mu("snapshot list")).items).toMatchObject([{ reason: "before-destroy" }]);
  expect(await crew.spawn("worker-1", "--workspace")).toMatchObject({ status: "needs_input" });
});

test("an action that a later one stands on is refused, naming that one", async ({ crew }) => {
  await addTasks(crew, "a");
  await crew.mu("task note a 'Mine now'", as("ann"));

  expect(await crew.error("undo --yes")).toMatchObject({
    error: "UndoConflictError",
    message: expect.stringMatching(/a note on a was added since, in action \d+ by ann/),
    nextSteps: [{ command: `mu undo ${await actionId(crew, "Note on a")}` }],
  });
});

test("an undo that would make a cycle is refused, showing the loop", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  await crew.mu("task unblock b --by a");
  await crew.mu("task block a --by b", as("ann"));

  expect(await crew.error("undo --yes")).toMatchObject({
    error: "CycleError",
    message: expect.stringMatching(/a -> b -> a|b -> a -> b/),
  });
  expect((await crew.mu("task show b")).blockers).toEqual([]);
});

test("it says what it cannot bring back, and what to run instead", async ({ crew }) => {
  await addTasks(crew, "a");
  const { workspace } = await crew.spawn("worker-1", "--workspace");
  await crew.mu("task claim a --for worker-1");
  crew.write(`${workspace.path}/a.txt`, "a\n");
  await crew.mu("task close a");
  const [{ commits }] = (await crew.mu("land")).items;

  expect((await crew.error("undo --yes")).nextSteps).toMatchObject([{ command: `git revert ${commits[0]}` }]);
  expect(await crew.task("a")).toMatchObject({ status: "CLOSED", landing: "landed" });
});
