import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, names } from "../tasks/support";

test("the views are read, and a write is counted and can be undone", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a", "c -b b");
  for (const [view, expected] of Object.entries({ ready: ["a"], blocked: ["b", "c"], goals: ["c"] }))
    expect(names(await crew.mu(["sql", `SELECT * FROM ${view} ORDER BY name`]))).toEqual(expected);
  const write = ["sql", "UPDATE tasks SET impact = 9 WHERE name != 'a'"];

  expect(await crew.error([...write, "--confirm-rows", "1"])).toMatchObject({ error: "RowCountError", exitCode: 4 });
  expect((await crew.task("b")).impact).toBe(50);
  expect(await crew.mu([...write, "--confirm-rows", "2"])).toEqual([{ changes: 2 }]);
  expect((await crew.task("b")).impact).toBe(9);
  await crew.mu("undo --yes");
  expect((await crew.task("b")).impact).toBe(50);
});

test("what undo could not take back, or what would break the graph, is refused", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  const dump = () => crew.mu(["sql", "SELECT (SELECT count(*) FROM log), * FROM tasks, edges, pragma_journal_mode"]);
  const before = await dump();

  for (const query of [
    "DROP TABLE edges",
    "DELETE FROM log",
    "DELETE FROM workstreams",
    "PRAGMA journal_mode = DELETE",
    "SELECT 1; DELETE FROM tasks",
    "UPDATE tasks SET status = 'DONE'",
    "INSERT INTO edges (task_id, blocker_id) VALUES (1, 2)",
    "SELEKT",
  ])
    expect([2, 4], query).toContain((await crew.error(["sql", query])).exitCode);
  expect(await dump()).toEqual(before);
});
