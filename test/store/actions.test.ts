import { join } from "node:path";
import Database from "better-sqlite3";
import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, as } from "../tasks/support";

/** Each action, with the before-images of the rows that it changed. */
function actionsOf(crew) {
  const database = new Database(join(crew.state, "muster.db"));
  const changes = database.prepare("SELECT * FROM changes WHERE id BETWEEN ? AND ? ORDER BY table_name");
  const rows = database.prepare("SELECT * FROM actions ORDER BY id").all();
  const actions = rows.map(({ actor, summary, first_change, last_change }) => ({
    actor,
    summary,
    before: changes.all(first_change, last_change).map(({ table_name, before }) => [table_name, JSON.parse(before)]),
  }));
  database.close();
  return actions;
}

test("a verb is one action, with an image of every row as it was before", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  await crew.mu("task close b --evidence proof", as("ann"));
  await crew.mu("task delete b --yes");

  expect(actionsOf(crew).slice(2)).toMatchObject([
    {
      actor: "lead",
      summary: "Added b: Do b",
      before: [
        ["edges", null],
        ["tasks", null],
      ],
    },
    {
      actor: "ann",
      summary: "Closed b: proof",
      before: [
        ["notes", null],
        ["tasks", { name: "b", status: "OPEN" }],
      ],
    },
    {
      summary: "Deleted b",
      before: [
        ["edges", { task_id: 2, blocker_id: 1 }],
        ["notes", { content: "Closed: proof" }],
        ["tasks", { status: "CLOSED" }],
      ],
    },
  ]);
});

test("a read, a repeat, a dry run and a refusal record no action", async ({ crew }) => {
  await addTasks(crew, "a");
  const before = actionsOf(crew);

  for (const verb of ["list", "open a", "delete a", "add -t B -b missing"]) await crew.run(`task ${verb}`);

  expect(before).toHaveLength(2);
  expect(actionsOf(crew)).toEqual(before);
});
