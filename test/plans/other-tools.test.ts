import { basename, join } from "node:path";
import { expect } from "vitest";
import { readPlanFiles } from "../../src/cli/plan-files";
import { readPlans } from "../../src/plans/read";
import { test } from "../support/crew";

const namesIn = (...paths) => readPlanFiles(paths).map(({ name }) => basename(name));

test("a Backlog.md folder means its open and completed tasks, from any level", ({ crew }) => {
  const files = [
    "tasks/task-10",
    "tasks/task-2",
    "completed/task-1",
    "drafts/task-3",
    "archive/tasks/task-4",
    "docs/doc-1",
  ];
  for (const file of files)
    crew.write(`backlog/${file} - A.md`, `---\nid: ${basename(file)}\ntitle: A\nstatus: To Do\n---\n`);
  crew.write("backlog/tasks/readme.md", "## Not a task");

  for (const folder of [".", "backlog", "backlog/tasks"])
    expect(readPlans(readPlanFiles([join(crew.repo, folder)])).tasks).toMatchObject([
      { id: "task-2", status: "OPEN" },
      { id: "task-10", status: "OPEN" },
      { id: "task-1", status: "CLOSED" },
    ]);
});

test("a feature's folder means its tasks.md, and a folder of several documents is refused", ({ crew }) => {
  for (const file of ["spec/tasks.md", "spec/design.md", "notes/a.md", "notes/b.md"]) crew.write(file, "## A");
  const spec = join(crew.repo, "spec");

  expect(namesIn(spec, join(spec, "tasks.md"))).toEqual(["tasks.md"]);
  expect(() => namesIn(join(crew.repo, "notes"))).toThrow(/could be the plan: a\.md, b\.md/);
});

test("files that are over the limit together are refused", ({ crew }) => {
  const paths = ["a.md", "b.md"].map((name) => crew.write(name, "x".repeat(33 * 2 ** 20)));

  expect(() => readPlanFiles(paths)).toThrow(/b\.md.*64 MiB in all/);
});

test("a repeated subtask id and a dangling dependency in another tool's file are warnings", async ({ crew }) => {
  const subtasks = [
    { id: 1, title: "First" },
    { id: 1, title: "Second", dependencies: [9] },
  ];
  const input = JSON.stringify({ tasks: [{ id: 5, title: "Five", subtasks }] });
  const issue = JSON.stringify({ id: "a", title: "A", issue_type: "task", dependencies: [{ depends_on_id: "gone" }] });

  expect(await crew.mu("task import -", { input })).toMatchObject({
    added: 3,
    warnings: [expect.stringContaining("5.1 -> 5.1_2"), expect.stringContaining("5.9")],
  });
  expect((await crew.mu("task import -", { input: issue })).warnings).toContainEqual(expect.stringContaining("gone"));
});

test.for([
  ["backlog", "---\nid: task-1\ntitle: A\nstatus: To Do\ndependencies: []\n---\n"],
  ["ralph", '{"userStories": [{"title": "A"},], /* soon */}'],
  ["csv", "Title,Status\nA,Open"],
])("the built command finds the library that reads %s", async ([format, input], { crew }) => {
  expect(await crew.mu("task import -", { input })).toMatchObject({ format, added: 1 });
});
