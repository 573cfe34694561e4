import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../support/crew";
import { finishRun, SCRIPTED, startRun } from "../support/plans";

const statuses = async (crew) =>
  Object.fromEntries((await crew.mu("task list")).items.map(({ name, status }) => [name, status]));
const ready = async (crew) => (await crew.mu("task next -n 0")).items.map(({ name }) => name);
const closeAll = async (crew, ...names) => {
  for (const name of names) await crew.mu(["task", "close", name]);
};

async function briefFor(crew, task) {
  const log = join(crew.root, "prompts.jsonl");
  await crew.spawn("worker", "--command", `${SCRIPTED} ${log}`, "--workspace");
  await crew.mu(["dispatch", task]);
  await crew.mu(["task", "wait", task]);
  return JSON.parse(crew.read(log).split("\n")[0]);
}

test("a brief has the plan's context and the paths of its documents, though none is committed", async ({ crew }) => {
  const plan = crew.write("specs/shelf/tasks.md", "# Shelf\n\nWeights are whole milligrams.\n\n## Weigh\nid: weigh\n");
  const [spec, other] = ["spec.md", "shopping.md"].map((name) => crew.write(`specs/shelf/${name}`, "Text\n"));
  await crew.mu("task import tasks.md", { cwd: join(plan, "..") });

  const brief = await briefFor(crew, "weigh");

  for (const words of ["whole milligrams", plan, spec, "tick nothing", "later task", "mu task fail weigh"])
    expect(brief).toContain(words);
  expect(brief).not.toContain(other);
  expect(await crew.task("weigh")).toMatchObject({ planSource: "specs/shelf/tasks.md", plan: null });
});

test("long context is stored once, and cut in the brief with the way to the rest", async ({ crew }) => {
  const context = `${"A line of background.\n".repeat(2000)}The very end.`;
  await crew.mu("task import -", { input: `${context}\n\n## One\nid: one\n## Two\n` });

  const brief = await briefFor(crew, "one");

  expect(brief.length).toBeLessThan(12_000);
  expect(brief).toContain("mu task show one --context");
  expect(await crew.text("task show one --context")).toContain("The very end.");
  expect((await crew.mu("task list")).items.map(({ description }) => description)).toEqual(["", ""]);
});

test.for(["second.md", "plan.md", "-"])("a second plan in %s gets tasks of its own", async (second, { crew }) => {
  const load = (name, input) =>
    name === "-" ? crew.mu("task import -", { input }) : crew.mu(["task", "import", crew.write(name, input)]);
  await load(second === "-" ? "-" : "plan.md", "## Build search\n## Add tests\nafter: Build search\n\nFor search\n");
  await closeAll(crew, "build_search", "add_tests");
  const text = "## Build export\n## Add tests\nafter: Build export\n\nFor export\n## Ship\nafter: add_tests\n";

  expect(await load(second, text)).toMatchObject({ added: 3, updated: 0 });

  expect(await crew.task("add_tests")).toMatchObject({ status: "CLOSED", description: "For search" });
  expect(await crew.task("add_tests_2")).toMatchObject({ status: "OPEN", description: "For export" });
  expect((await crew.mu("task show ship")).blockers).toMatchObject([{ name: "add_tests_2" }]);
  expect(await load(second, text)).toMatchObject({ added: 0, updated: 0 });
});

test("two unfinished plans keep their equal titles apart, and share an explicit id", async ({ crew }) => {
  crew.write("a.md", "## Add tests\n\nFor a\n## Release\nid: release\n");
  crew.write("b.md", "## Add tests\n\nFor b\n## Release it\nid: release\n");

  await crew.mu("task import a.md");
  expect(await crew.mu("task import b.md")).toMatchObject({ added: 1, updated: 1 });
  expect(await crew.mu("task import a.md")).toMatchObject({ added: 0 });

  expect(await crew.task("add_tests")).toMatchObject({ description: "For a", planSource: "a.md" });
  expect(await crew.task("add_tests_2")).toMatchObject({ description: "For b", planSource: "b.md" });
});

test("a plan that is moved, pruned or added to is still the same plan", async ({ crew }) => {
  const path = crew.write("plan.md", "## A\n## B\n## C\n");
  await crew.mu("task import plan.md");
  await closeAll(crew, "a", "b", "c");

  renameSync(path, join(crew.repo, "done.md"));
  expect(await crew.mu("task import done.md")).toMatchObject({ added: 0 });
  crew.write("done.md", "## B\n## C\n## D\n");
  expect(await crew.mu("task import done.md")).toMatchObject({ added: 1 });
  crew.write("done.md", "## B\n\nDo more\n## C\n## D\n");
  expect((await crew.mu("task import done.md")).warnings).toContainEqual(expect.stringMatching(/mu task open: b$/));
});

test("a parent with no work goes to no agent, and closes once its children have landed", async ({ crew }) => {
  const plan = `- [ ] Top
  - [ ] Middle
    - [ ] One
      RUN: touch one
  - [ ] Two
    RUN: touch two
- [ ] Last
  after: Top

  RUN: cat one two > last
`;
  const summary = await finishRun(startRun(crew, crew.write("../plan.md", plan)));

  expect(summary).toMatchObject({ outcome: "done", unchanged: [], counts: { closed: 5 } });
  const briefed = (await crew.mu("log -n 0 --kind task.dispatched")).items.map(({ data }) => data.task);
  expect(briefed.sort()).toEqual(["last", "one", "two"]);
});

test("a group closes however its last child goes, and one with a check of its own is a task", async ({ crew }) => {
  const input = "- [ ] A\n  - [ ] A1\n- [ ] B\n  - [ ] B1\n- [ ] C\n  - [x] C1\n- [ ] D\n  check: true\n  - [x] D1\n";
  await crew.mu("task import -", { input });
  expect(await ready(crew)).toEqual(["a1", "b1", "d"]);

  await crew.mu("task close a1");
  await crew.mu("task delete b1 --yes");

  expect(await statuses(crew)).toMatchObject({ a: "CLOSED", b: "CLOSED", c: "CLOSED", d: "OPEN" });
  await crew.mu("task open a");
  expect(await ready(crew)).toEqual(["a", "d"]);
});

test.for(["run", "task import"])("%s --dry-run shows the tasks, and makes nothing", async (verb, { bare }) => {
  bare.write("plan.md", "Keep it small.\n\n## [x] A\n## B\nafter: a\n## C\nafter: a\n## D\nafter: b, c\n");

  expect(await bare.mu(`${verb} plan.md --dry-run`)).toMatchObject({
    format: "markdown",
    width: 2,
    tasks: [
      { name: "a", title: "A", status: "CLOSED", blockedBy: [] },
      { name: "b", status: "OPEN", blockedBy: ["a"] },
      { name: "c" },
      { name: "d", blockedBy: ["b", "c"] },
    ],
  });
  expect(await bare.text(`${verb} plan.md --dry-run`)).toMatch(/after b, c.*Context.*2 tasks can run at once/s);
  expect(existsSync(bare.state)).toBe(false);
});

test("a task that its agent gives up waits for a person, with its work, and is ready nowhere", async ({ crew }) => {
  const plan = `## Hard
RUN: test -f half && touch whole || { touch half; mu task fail hard 'The API does not exist'; false; }
## Idle
RUN: true
## Next
after: hard
`;
  const summary = await finishRun(startRun(crew, crew.write("../plan.md", plan)));

  const why = expect.stringContaining("The API does not exist");
  expect(summary).toMatchObject({
    exitCode: 7,
    failed: [{ name: "hard", attempts: 1, reason: why }],
    unchanged: [{ name: "idle", evidence: "Ran its script" }],
  });
  expect(await crew.mu("state")).toMatchObject({
    ready: [],
    needsPerson: [{ name: "hard", needsPerson: why }],
    counts: { ready: 0, needsPerson: 1, blocked: 1 },
  });
  expect(await ready(crew)).toEqual([]);
  expect(await crew.text(["sql", "SELECT count(*) AS n FROM ready", "--json"])).toContain('"n":0');
  for (const command of ["task list", "task tree", "task show hard"])
    expect(await crew.text(command)).toContain("needs a person");
  expect(await crew.error("task claim --next")).toMatchObject({ error: "NoReadyTaskError" });

  await crew.mu("task open hard");
  expect(await finishRun(startRun(crew))).toMatchObject({ outcome: "done" });
  expect(await crew.git("ls-files")).toBe("README.md\nhalf\nwhole");
});

test("only its owner or the lead can fail a task, which ends a wait for it", async ({ crew }) => {
  await crew.mu("task add a --title A");
  await crew.mu("task claim a", { env: { MU_AGENT_NAME: "one" } });
  const waiting = crew.error("task wait a");

  expect(await crew.error("task fail a Stuck", { env: { MU_AGENT_NAME: "two" } })).toMatchObject({ exitCode: 4 });
  await crew.mu("task fail a Stuck", { env: { MU_AGENT_NAME: "one" } });

  expect(await waiting).toMatchObject({ exitCode: 7, message: expect.stringContaining("Stuck") });
});

test("a plan's context and groups outlive an export and an undo", async ({ crew }) => {
  await crew.mu("task import -", { input: "Background\n\n- [ ] Top\n  - [ ] Part\n    id: part\n" });
  await crew.mu("workstream export --out ../out");
  await crew.mu("workstream destroy --yes");
  await crew.mu("undo --yes");
  await crew.mu("workstream import ../out --as copy");

  for (const name of ["demo", "copy"])
    expect(await crew.mu(`task show ${name}/top --context`)).toMatchObject({
      context: "Background",
      task: { isGroup: true },
    });
});
