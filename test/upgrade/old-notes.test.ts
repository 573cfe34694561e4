import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { MIGRATIONS } from "../../src/store/schema";

const GATE = "its work did not land. The gate failed on it, merged with main:\n1 failed";

test.for([
  ["Plan: Split it", "plan", null],
  ["Reopened, because its owner w died.", "setback", "its owner w died."],
  [`Reopened, because ${GATE}`, "gate_failure", GATE],
  ["Mind the order", null, null],
])("a note of format 1 gets its kind, even one that only undo can bring back: %j", ([content, kind, reason]) => {
  const database = new Database(":memory:");
  MIGRATIONS[0](database);
  database.pragma("foreign_keys = OFF");
  const insert = database.prepare("INSERT INTO notes VALUES (?, 1, 'lead', ?, 0)");
  for (const id of [1, 2]) insert.run(id, content);
  database.exec("DELETE FROM notes WHERE id = 2");

  MIGRATIONS[1](database);

  expect(database.prepare("SELECT kind, reason FROM notes").all()).toEqual([{ kind, reason }]);
  const image = database.prepare("SELECT before FROM changes WHERE before IS NOT NULL").pluck().get();
  expect(JSON.parse(image)).toMatchObject({ content, kind, reason });
});
