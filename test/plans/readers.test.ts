import { expect, test } from "vitest";
import { decodeText } from "../../src/base/decode";
import { readPlan } from "../../src/plans/read";

const read = (text, options) => readPlan({ name: "-", text }, options);
const jsonLines = (...rows) => rows.map((row) => JSON.stringify(row)).join("\n");

test("Markdown keys are read however they are dressed, and the description stays verbatim", () => {
  const description = "Keep \\*this*  \n\n````md\n```\n## Not a task\ncheck: no\n````";
  const text = `\ufeff---\ntitle: Plan\n## a comment\n---\n# Plan\n\n## Build ##\n\n- **ID:** b\n- **Effort**: 0,5 days\nFILES: \`src/**/*.{ts,js}\`, \`__init__.py\`\ncheck: \`grep a\\_b *.md\`\nafter:\n  - Design\n\n${description}\n`;
  expect(read(text.replaceAll("\n", "\r\n")).tasks).toMatchObject([
    {
      line: 7,
      id: "b",
      after: [{ text: "Design", line: 14 }],
      fields: {
        title: "Build",
        description,
        effortDays: 0.5,
        files: ["src/**/*.{ts,js}", "__init__.py"],
        check: "grep a\\_b *.md",
      },
    },
  ]);
});

test("checklist items nest, and a ticked one is closed", () => {
  const [ship, write, other] = read("- [ ] Ship\n\t* [X] Write\n\n  All of it\n1. [ ] Other\n   impact: 9").tasks;
  expect(ship.fields.description).toBe("All of it");
  expect(write).toMatchObject({ status: "CLOSED", parents: [ship] });
  expect(other).toMatchObject({ parents: [], fields: { impact: 9 } });
});

test.each([
  ["## A\nimpact: lots", /line 2: impact cannot be "lots"/],
  ["## A\n```\n## B", /line 2: This code fence/],
  ["Only prose", /no tasks/],
  ['[\n{"title": "{\\"A"},\n{"id": "b"}]', /line 3: This entry has no title/],
  ['{"id":"a","title":"A"}\n{"id":', /line 2: This is not valid JSON/],
  ['{"a":{"tasks":[]},"b":{"tasks":[]}}', /no tag master, only a, b/],
])("%j is refused with its cause", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("a plan over either limit is refused", () => {
  for (const text of ["## A\n".repeat(200_001), "x".repeat(2 ** 26 + 1)])
    expect(() => read(text)).toThrow(expect.objectContaining({ name: "LimitError", exitCode: 2 }));
});

test("beads: zero is the top priority, and what is left out is warned of", () => {
  const dependencies = [
    { depends_on_id: "gone", type: "blocks" },
    { depends_on_id: "x", type: "related" },
  ];
  const plan = read(
    jsonLines(
      { _type: "memory", key: "k" },
      {
        id: "a",
        title: "A",
        description: "D",
        notes: "N",
        priority: 0,
        status: "closed",
        labels: ["ui"],
        dependencies,
      },
      { id: "gone", title: "Gone", status: "tombstone" },
    ),
  );
  expect(plan).toMatchObject({ format: "beads", skipped: 2 });
  expect(plan.tasks).toMatchObject([
    { line: 2, status: "CLOSED", after: [], fields: { impact: 100, description: "D\n\nNotes:\nN" } },
  ]);
  expect(plan.warnings.list().join("\n")).toMatch(/Memories.*labels.*Deleted.*a -> gone.*a -> x/s);
});

test("Task Master: a tag has ids of its own, and a subtask takes its parent's priority", () => {
  const tasks = [{ id: 1, title: "A", priority: "high", subtasks: [{ id: 10, title: "B", status: "cancelled" }] }];
  const plan = read(JSON.stringify({ master: { tasks: [] }, api: { tasks } }), { tag: "api" });
  expect(plan.tasks).toMatchObject([{ id: "api-1" }, { id: "api-1.10", status: "REJECTED", fields: { impact: 75 } }]);
  expect(plan.warnings.list()).toEqual([expect.stringContaining("master")]);
});

test("prose below the keys is not taken for one", () => {
  const plan = read("## A\nid: a\n\nCheck: that it works");
  expect(plan.tasks[0].fields).toEqual({ title: "A", description: "Check: that it works" });
  expect(plan.warnings.list()).toEqual([expect.stringContaining("line 4")]);
});

test("fenced JSON is read, and a title becomes one plain line", () => {
  const plan = read('```json\n[{"title": "\\u001b[32mA\u00a0b\\nc\\u0000"}]\n```\n');
  expect(plan).toMatchObject({ format: "json", tasks: [{ line: 2, fields: { title: "A b c" } }] });
});

test("a stray byte does not garble a UTF-8 file", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Naïve café"), Buffer.from([0x92])]))).toBe("Naïve café’");
});
