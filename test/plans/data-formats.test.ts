import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readPlan, readPlans } from "../../src/plans/read";
import { samples } from "../support/fuzz";
import { DATA_FORMATS } from "../support/fuzz-data";

const sample = (name) => readFileSync(join(import.meta.dirname, "samples/data", name), "utf8");
const read = (text, options) => readPlan({ name: "-", text }, options);
const readJson = (value, options) => read(JSON.stringify(value), options);
const nameOf = (link) => link.text ?? link.id ?? link.fields.title;
const linksOf = ({ tasks }, kind = "after") =>
  Object.fromEntries(
    tasks.filter((task) => task[kind].length > 0).map((task) => [nameOf(task), task[kind].map(nameOf)]),
  );
const warningsOf = (plan) => plan.warnings.list().join("\n");
const waitsFor = (task) => task.after.flatMap((blocker) => [blocker, ...waitsFor(blocker)]);
const backlogFile = (id, fields = "", body = "Work") => ({
  name: `backlog/tasks/${id} - Title.md`,
  text: `---\nid: ${id}\ntitle: Do ${id}\nassignee: @sam\n${fields}\n---\n${body}`,
});

test.for(Object.entries(JSON.parse(sample("expected.json"))))("%s reads as its author meant", ([name, expected]) => {
  const { tasks, context = [] } = read(sample(name));
  const find = (title) => tasks.find(({ fields }) => fields.title.includes(title));

  expect(tasks).toHaveLength(expected.count);
  for (const { title, after = [], notAfter = [], holds = "", closed = false } of expected.tasks) {
    const task = find(title);
    expect(task.status).toBe(closed ? "CLOSED" : "OPEN");
    expect(task.fields.description).toContain(holds);
    expect([...context.map(({ text }) => text), task.fields.description].join()).toContain(expected.context ?? "");
    for (const other of after) expect(waitsFor(task)).toContain(find(other));
    for (const other of notAfter) expect(waitsFor(task)).not.toContain(find(other));
  }
});

test.for(Object.keys(DATA_FORMATS))("the fuzz test's files reach the %s reader", (format) => {
  const { pieces, files } = DATA_FORMATS[format];
  const formats = samples(pieces, 50).flatMap((parts) =>
    files(parts.join("")).map((text) => {
      try {
        return read(text).format;
      } catch {
        return "refused";
      }
    }),
  );
  expect(formats.filter((each) => each === format).length).toBeGreaterThan(10);
});

test.for([
  ["markdown", "---\nid: PLAN-1\ntitle: Plan\nstatus: draft\n---\n## A"],
  ["markdown", "Name, description and status\n\n## A, B"],
  ["json", '[{"number": 1, "title": "A", "body": "x"}, {"number": 2, "title": "B", "blockedBy": ["a"]}]'],
  ["json", '{"tasks": [{"title": "A", "priority": 1}]}'],
])("a %s plan that resembles another tool's is still mu's own: %j", ([format, text]) => {
  expect(read(text).format).toBe(format);
});

test("JSON may have comments and trailing commas, and its lines still hold", () => {
  const plan = read('// The plan\n[ /* a "{\n */\n{"title": "A // b,]", "files": ["x",],}, // last\n]');
  expect(plan.tasks).toMatchObject([{ line: 4, fields: { title: "A // b,]", files: ["x"] } }]);
});

test.for([
  ['[\n{"title": "A"}\n{"title": "B"}]', /line 3: .*comma is missing/],
  ['[\n{"title":\n oops}]', /line 3: .*double quotes/],
  ['[\n{"title": "A"},\n{"title": "B"}\n\n', /line 3: .*\] is missing/],
  ['[\n{"title": "A\nB"}]', /line 2: .*closing quote/],
  [`[{"a":\n${"[".repeat(100_000)}`, /line 2: .*too deeply/],
  ["---\nid: task-1\ntitle: A\nstatus: Done\ndependencies: [task-2\n---\n", /line 5: dependencies is not valid YAML/],
  ['Title,Notes\nA,"two\nlines"\n\nB,"open\nC,x', /line 5: .*never closed/],
  ["Title,Status\nA,Done\nB, and C,Done", /line 3: This row has 3 cells/],
  ['{\n"userStories": [\n{"passes": false}]}', /line 3: This story has no title/],
])("a syntax error names its line (%#)", ([text, message]) => {
  expect(() => read(text)).toThrow(message);
});

test("several files are one plan, and a fault or a warning names its file", () => {
  const first = { name: "a.md", text: "## A" };
  expect(() => readPlans([first, { name: "b.json", text: "[\n{}]" }])).toThrow(/^b\.json: line 2/);
  const plan = readPlans([first, { name: "b.json", text: '[{"title": "B", "status": "odd"}]' }]);
  expect(plan.tasks.map(({ file }) => file)).toEqual(["a.md", "b.json"]);
  expect(warningsOf(plan)).toContain("odd in b.json");
});

test("Backlog.md: links cross files however an id is spelled, and a subtask does not wait for its parent", () => {
  const plan = readPlans([
    backlogFile("BACK-1", "", "## Description\n"),
    backlogFile("BACK-1.01", "parent_task_id: task-1\ndependencies: [back-1]"),
    backlogFile("BACK-1.02", "parent_task_id: BACK-1\ndependencies:\n  - task-1.1\n  - 9"),
  ]);
  expect(linksOf(plan)).toEqual({ "BACK-1.02": ["BACK-1.01", "BACK-9"] });
  expect(linksOf(plan, "parents")).toEqual({ "BACK-1.01": ["BACK-1"], "BACK-1.02": ["BACK-1"] });
  expect(plan.tasks.map(({ isGroup }) => isGroup)).toEqual([true, undefined, undefined]);
  expect(warningsOf(plan)).toContain("BACK-1.01 -> BACK-1");
});

test("Backlog.md: a cycle of finished tasks is dropped, and a file with no front matter is one task", () => {
  const plan = readPlans([
    backlogFile("task-1", "status: Done\ndependencies: [task-2]"),
    backlogFile("task-2", "status: Done\ndependencies: [task-1]"),
    { name: "backlog/tasks/task-3 - Oil-the-gate.md", text: "**Status:** Done\n## Why\n## How" },
  ]);
  expect(linksOf(plan)).toEqual({});
  expect(plan.tasks.slice(2)).toMatchObject([{ id: "task-3", status: "CLOSED", fields: { title: "Oil the gate" } }]);
});

test("ralph: a story waits past a finished one, and no story's id becomes a task's", () => {
  const story = (title, passes) => ({ id: `US-${title}`, title, passes });
  const plan = readJson({
    branchName: "ralph/x",
    userStories: [story("A", false), story("B", true), story("C", false)],
  });
  expect(linksOf(plan)).toEqual({ B: ["A"], C: ["B", "A"] });
  expect(plan.context).toEqual([]);
});

test("ralph: dependencies replace the order, and the order never contradicts one", () => {
  const plan = readJson({
    stories: [
      { id: 1, title: "A", dependsOn: [2, 7] },
      { id: 2, title: "B" },
      { id: 3, title: "C", dependsOn: [] },
    ],
  });
  expect(linksOf(plan)).toEqual({ A: ["B"] });
  expect(warningsOf(plan)).toMatch(/not here.*7/);
});

test("ralph: a bare list needs no titles, and phases are done in turn", () => {
  const bare = readJson([{ description: "Log in. Use a code.", steps: ["Open /login"], passes: true }]);
  expect(bare.tasks).toMatchObject([
    { status: "CLOSED", fields: { title: "Log in", description: "Log in. Use a code.\n\nSteps:\n- Open /login" } },
  ]);
  const phase = (name, priority) => ({ name, description: `All of ${name}`, tasks: [{ name: `${name}1`, priority }] });
  const phased = readJson({ phases: [phase("A", 2), phase("B", 1)] });
  expect(linksOf(phased)).toEqual({ B1: ["A1"] });
  expect(phased.context).toContainEqual({ heading: "B", text: "All of B" });
});

test.for([
  ["**Depends on:** #2, #3 (the form) and #4. See #5", [2, 3, 4]],
  ["### Dependencies\n\n- [ ] #2 first\n- Issue #3\n\n### Related\n- #4", [2, 3]],
  ["blocked by https://github.com/us/app/issues/2", [2]],
  ["Blocked by https://github.com/them/lib/issues/2, blocked by them/lib#3", []],
  ["No longer blocked by #2\n<!-- Depends on #3 -->\n```\nblocked by #4\n```", []],
  ["## Blocked by\nNone, though #2 is near", []],
])("GitHub: %j waits for %j", ([body, numbers]) => {
  const { tasks } = readJson([{ number: 1, title: "A", body, url: "https://github.com/us/app/issues/1" }]);
  expect(tasks[0].after.map(nameOf)).toEqual(numbers.map((number) => `gh-${number}`));
});

test("GitHub: the REST API's pull requests are skipped, and an epic's checklist names its children", () => {
  const plan = readJson([
    { id: 90, number: 1, title: "Loans", body: "- [ ] #2", labels: [{ name: "epic" }], state: "open" },
    { id: 91, number: 2, title: "B", body: "Blocks #3", state: "open", comments: 4 },
    { id: 92, number: 3, title: "C", body: "Part of #1", state: "closed", state_reason: "not_planned" },
    { id: 93, number: 4, title: "D", body: null, pull_request: {} },
  ]);
  expect(plan).toMatchObject({ skipped: 1, tasks: [{ isGroup: true }, { status: "OPEN" }, { status: "REJECTED" }] });
  expect(linksOf(plan)).toEqual({ "gh-3": ["gh-2"] });
  expect(linksOf(plan, "parents")).toEqual({ "gh-2": ["gh-1"], "gh-3": ["gh-1"] });
});

test("CSV: Jira's repeated columns, numeric parents and own statuses are read", () => {
  const plan = read(sample("jira.csv"));
  expect(plan.tasks).toMatchObject([
    { id: "SHED-1", isGroup: true },
    { status: "CLOSED", fields: { impact: 75, effortDays: 0.5 } },
    { line: 4, fields: { impact: 100, description: 'Pick a day.\nShow "taken" when it is.' } },
    { line: 6, status: "OPEN" },
    { status: "REJECTED" },
  ]);
  expect(linksOf(plan)).toEqual({ "SHED-3": ["SHED-2"], "SHED-4": ["SHED-2", "SHED-3"] });
  expect(linksOf(plan, "parents")).toEqual({ "SHED-2": ["SHED-1"], "SHED-3": ["SHED-1"] });
});

test.for([
  ["Linear", "ID,Title,Status,Blocked by\nENG-1,A,Done,\nENG-2,B,Backlog,ENG-1", { "ENG-2": ["ENG-1"] }],
  ["Asana", "Task ID,Completed At,Name,Blocked By (Dependencies)\n71,2026-01-02,A,\n72,,B,A", { B: ["A"] }],
  ["a spreadsheet", "Our plan;;\n\nID;Task;Done;After\n1001;A;yes;\n1002;B;no;1.001\n;Total;;", { B: ["A"] }],
  ["a model", "```csv\nid,title,status,depends_on\nUS-1,A,done,\nUS-2,B,,US-1\n```", { B: ["A"] }],
  ["Trello", "Card Name,List Name,Archived\nA,Done ✅,true\nB,Ideas,false", {}],
])("CSV from %s has a finished task and an open one", ([, text, links]) => {
  const plan = read(text);
  expect(plan).toMatchObject({ format: "csv", tasks: [{ status: "CLOSED" }, { status: "OPEN" }] });
  expect(linksOf(plan)).toEqual(links);
});

test("CSV: GitHub, GitLab and Azure DevOps rows keep their numbers", () => {
  const idsIn = (text) => read(text).tasks.map(({ id }) => id);
  expect(idsIn("Title\tURL\nA\thttps://x.test/a/b/issues/7\nB\thttps://x.test/a/b/pull/8")).toEqual(["gh-7"]);
  expect(idsIn("Title,Issue ID,URL\nA,7,https://x.test/a/b/-/issues/7")).toEqual(["gl-7"]);
  const tree = read("ID,Work Item Type,Title 1,Title 2\n7,Epic,A,\n8,Task,,B\n9,Task,C,");
  expect(linksOf(tree, "parents")).toEqual({ "ado-8": ["ado-7"] });
});

test("a title that is too long is cut, and stays whole in the description", () => {
  const title = "word ".repeat(200).trim();
  const [{ fields }] = read(`Title,Status\n${title},Open`).tasks;
  expect(fields.title).toHaveLength(120);
  expect(fields.description).toBe(title);
});
