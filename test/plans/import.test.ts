import { expect } from "vitest";
import { test } from "../support/crew";

const load = (crew, input, flags = "") => crew.mu(`task import - ${flags}`, { input });
const blockers = async (crew, id) => (await crew.mu(`task show ${id}`)).blockers.map(({ name }) => name);
const names = async (crew, command) => (await crew.mu(command)).items.map(({ name }) => name);
const issue = (id, links = {}) => {
  const dependencies = Object.entries(links).map(([depends_on_id, type]) => ({ depends_on_id, type }));
  return `${JSON.stringify({ id, title: id, issue_type: "task", dependencies })}\n`;
};

test("a dry run changes nothing, and repeating an import in another encoding adds nothing", async ({ crew }) => {
  const plan = "## Test\nafter: café, tea, test_2\n## Café, tea\n## Test\n";
  expect(await load(crew, plan, "--dry-run")).toMatchObject({ added: 3 });
  expect(await load(crew, plan)).toEqual({ format: "markdown", added: 3, updated: 0, skipped: 0, warnings: [] });
  expect(await blockers(crew, "test")).toEqual(["cafe_tea", "test_2"]);
  for (const encoding of ["utf16le", "latin1"])
    expect(await load(crew, Buffer.from(plan, encoding))).toMatchObject({ added: 0, updated: 0, skipped: 3 });
});

test("an edited plan updates its tasks, and leaves finished work and claims alone", async ({ crew }) => {
  await load(crew, "- [ ] A\n- [ ] B\n- [ ] C\n  after: a\n- [ ] D");
  await crew.mu("task close a");
  const { ownerName } = await crew.mu("task claim b --self");
  const result = await load(crew, "- [ ] A\n- [x] B\n- [ ] C\n  after: b\n  impact: 90\n- [x] D\n- [ ] E");
  expect(result).toMatchObject({ added: 1, updated: 2, skipped: 2 });
  expect((await crew.mu("task list --sort id")).items).toMatchObject([
    { status: "CLOSED" },
    { status: "IN_PROGRESS", ownerName },
    { impact: 90 },
    { status: "CLOSED" },
    { status: "OPEN" },
  ]);
  expect(await blockers(crew, "c")).toEqual(["b"]);
});

test("an unknown blocker, or a cycle through existing tasks, names the line and imports nothing", async ({ crew }) => {
  await load(crew, "## A\n## B\nafter: a");
  const refusal = (input) => crew.error("task import -", { input });
  expect(await refusal("## New\n## C\nafter: nope")).toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(/line 3.*"nope"/),
  });
  expect(await refusal("## New\n## A\nafter: b")).toMatchObject({
    error: "CycleError",
    message: expect.stringMatching(/line 3.*(a -> b -> a|b -> a -> b)/),
  });
  expect(await names(crew, "task list")).toEqual(["a", "b"]);
});

test("the children of an epic that depends on them are ready, and a real loop is reported", async ({ crew }) => {
  const child = { epic: "parent-child" };
  await load(crew, issue("epic", { a: "blocks", b: "blocks" }) + issue("a", child) + issue("b", child));
  expect(await names(crew, "task next -n 0")).toEqual(["a", "b"]);
  const { message } = await crew.error("task import -", { input: "- [ ] Top\n  - [ ] Part\n    after: Top" });
  expect(message).toMatch(/line 3.*a parent waits for its children/);
});

test("a parent's blocker holds its descendants, except one that the blocker waits for", async ({ crew }) => {
  const plan = "- [ ] Gate\n  after: Early\n- [ ] Top\n  after: Gate\n  - [ ] Early\n  - [ ] Mid\n    - [ ] Leaf";
  expect((await load(crew, plan)).warnings).toEqual([expect.stringContaining("early -> gate")]);
  expect(await names(crew, "task next -n 0")).toEqual(["early"]);
  expect(await blockers(crew, "leaf")).toEqual(["gate"]);
});

test("a subtask's bare dependency is its sibling, not the task of that number", async ({ crew }) => {
  const subtasks = [
    { id: 2, title: "Sibling", status: "in-progress" },
    { id: 3, title: "Third", dependencies: [2] },
  ];
  const result = await load(
    crew,
    JSON.stringify({
      tasks: [
        { id: 2, title: "Two" },
        { id: 5, title: "Five", subtasks },
      ],
    }),
  );
  expect(result).toMatchObject({ format: "taskmaster", warnings: [expect.stringContaining("OPEN: 5.2")] });
  expect(await blockers(crew, "5.3")).toEqual(["5.2"]);
  expect(await blockers(crew, "5")).toEqual(["5.2", "5.3"]);
});

test("a task that only shares a made-up id is not overwritten", async ({ crew }) => {
  await crew.mu("task add build --title Compile");
  expect(await load(crew, '[{"Title": "Build"}]')).toMatchObject({ format: "json", added: 1, updated: 0 });
  expect(await load(crew, '[{"Title": "Build"}]')).toMatchObject({ added: 0, skipped: 1 });
  expect(await names(crew, "task list")).toEqual(["build", "build_2"]);
});
