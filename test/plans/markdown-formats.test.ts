import { expect, test } from "vitest";
import { readPlan } from "../../src/plans/read";

const read = (text, options = {}) => readPlan({ name: options.name ?? "-", text }, options);
const warningsOf = (plan) => plan.warnings.list().join("\n");

/** Each task as `Title [x] < Blocker, Blocker`. */
const sketch = ({ tasks }) =>
  tasks.map(({ fields, status, after }) => {
    const blockers = after.map((blocker) => blocker.fields.title).join(", ");
    return `${fields.title}${status === "CLOSED" ? " [x]" : ""}${blockers && ` < ${blockers}`}`;
  });

test.each([
  "## A\n## B",
  "## Task 1\n## Task 2",
  "- [ ] A\n  - [x] B",
  "## Build\n## Testing\n## Notes",
  "## Step 1: A\nid: a\n## Step 2: B",
  "## Overview\nfiles: a.md\n## Rollback plan",
  "- [ ] 1. A\n- [ ] 2. B\n  after: 1. A",
  "## Commit a fix\n## Parts list",
  "A\n---\nText\n\nB\n---",
])("%j is our own format, with no warning", (text) => {
  const plan = read(text);
  expect([plan.format, warningsOf(plan)]).toEqual(["markdown", ""]);
});

test("the text above the first task of our own format is context", () => {
  const plan = read("# Shop\n\nPrices are in pence.\n\n## A");
  expect(plan.context).toEqual([{ heading: "", text: "# Shop\n\nPrices are in pence." }]);
  expect(warningsOf(plan)).toBe("");
});

test.each([
  ["## Task 1: A\n## Task 2: B", "steps", "markdown"],
  ["## Login\n- [ ] A\n- [ ] B", "markdown", "todo"],
  ["## Build\n### Step 1: A\n## Deploy\n### Step 1: B", "markdown", "steps"],
  ["## Overview\nText\n## A\n## B", "markdown", "steps"],
  ["1. A\n2. B", "steps", "todo"],
])("%j is read as %s, with a warning that names %s, unless the format was given", (text, format, other) => {
  expect(warningsOf(read(text))).toMatch(new RegExp(`read as ${format}.*--format ${other}`));
  expect(warningsOf(read(text, { format }))).not.toContain("--format");
  expect(read(text, { format: other }).tasks).not.toEqual(read(text).tasks);
});

test.each([
  ["at any level", "# Phase 2: Billing\n#### 🚀 **Step 1** — A\n#### Step 2. B"],
  ["under phases", "## Phase 1: X\n### Task 1.1: A\n#### Step 1: no\n## Phase 2: B"],
  ["beside a rollback", "## Context\nC\n## Step 1: A\n## Step 2: B\n## Rollback\n### Step 3: Undo"],
  ["named again in a timeline", "## Phase 1: A\n## Phase 2: B\n## Timeline\n### Phase 1: May"],
  ["added after the notes", "### Phase 1: A\n## Notes\nN\n### Phase 2: B"],
  ["in a list", "## Context\n1. no\n## Steps\n1. **A**\n   more\n2. B\n## Verification\n1. no\n2. no"],
  ["in bold", "# Plan\n\n**Step 1: A**\n\nText\n\n**Step 2: B**"],
  ["in Spanish", "## Paso 1: A\n## Paso 2: B"],
  ["in Chinese", "## 阶段一：A\n## 第二步：B\n## 数据结构\n## 验收"],
  ["with another tool's keys", "## Task 1: A\n**Files:**\n- Create: `a.ts`\n## Task 2: B\n**Depends on:** Task 1"],
  ["quoting a page", "### Task 1: A\n```md\n```sh\nls\n```\n### Task 2: no\n```\n### Task 2: B"],
  ["with a fence left open", "### Task 1: A\n```js\ncode\n### Task 2: B\n```sh\nls\n```"],
])("steps are found %s", (_, text) => {
  expect(sketch(read(text))).toEqual(["A", "B < A"]);
});

test("a step that is done does not let later ones pass an open one", () => {
  expect(sketch(read("### 1. A\n### 2. B ✅\n### 3. C"))).toEqual(["A", "B [x] < A", "C < B, A"]);
});

test("an open box outweighs a done mark, with a warning", () => {
  const plan = read("### Task 1: A ✅\n- [ ] Test it");
  expect([sketch(plan), warningsOf(plan)]).toEqual([["A"], expect.stringContaining("stayed open")]);
});

test("a step's list of files carries over, less line numbers and remarks", () => {
  const text =
    "### Task 1: A\n**Files:**\n- Modify: `a.ts:3-9` (the `run` loop)\n- Test: test/a.ts\n\n- `b.ts` is read";
  expect(read(text).tasks[0].fields.files).toEqual(["a.ts", "test/a.ts"]);
});

test.each([
  ["# Plan: Faster search\n## Context\nIt is slow.\n## Approach\nAdd an index.", "Faster search"],
  ["Make the search page load faster.\n\nAdd an index.", "Make the search page load faster."],
])("prose with no steps is one task: %j", (text, title) => {
  expect(read(text).tasks).toMatchObject([{ fields: { title, description: text } }]);
});

test("spec-kit: a story waits for another only where the file says so", () => {
  const plan = read(`## Phase 1: Base
- [ ] T001 Start
## Phase 2: User Story 1 - A (Priority: P1)
- [ ] T002 [US1] Write src/a.ts, as specs/1/spec.md says
## Phase 3: B
- [ ] T003 [US2] Go on (depends on T099)
## Phase 4: User Story 3 - C
- [ ] T004 [US3] Go on (depends on T003)
## Dependencies
- **User Story 2**: Can start after Phase 1 - May integrate with US1, but does not depend on US1
- **User Story 3**: Requires US1
- **User Story 1**: Depends on US3`);
  expect(sketch(plan)).toEqual(["Base", "A < Base", "B < Base", "C < Base, B, A"]);
  expect(plan.tasks[1].fields.files).toEqual(["src/a.ts"]);
  expect(warningsOf(plan)).toMatch(/not here.*T099 \(line 6\).*later tasks.*US3/s);
});

test("spec-kit: a checklist that repeats the phases ticks them off", () => {
  const text = "## Phase 1: A\n### T001: a\n## Phase 2: B\n### T002: b\n## Progress\n### Phase 1: A\n- [x] T001 a";
  expect(sketch(read(text))).toEqual(["A [x]", "B < A"]);
});

test("Kiro: a parent is a group whose details reach its children, and a repeated number is a warning", () => {
  const plan = read(
    "- [ ] 1. Top\n  - Keep it small\n- [ ] 1.1 A\n- [ ] 1.1 B\n## Sign-off\n- [ ] x\n- [ ] y\n- [ ] z\n- [ ] w",
  );
  const [top, a] = plan.tasks;
  expect(sketch(plan)).toEqual(["Top", "A", "B < A"]);
  expect(top.isGroup).toBe(true);
  expect(a).toMatchObject({ parents: [top], fields: { description: "Part of: Top\n- Keep it small" } });
  expect(warningsOf(plan)).toContain("1.1 (line 4)");
});

test("Kiro: the items may follow the overview with no heading of their own", () => {
  const plan = read("## Overview\nSmall steps.\n\n- [x] 1. A\n- [ ] 2. B");
  expect([sketch(plan), plan.context]).toEqual([["A [x]", "B < A"], [{ heading: "Overview", text: "Small steps." }]]);
});

test("spec-kit: a section that says more of the items is context", () => {
  const plan = read("## Phase 1: A\n- [x] T001 a\n## In detail\n### T001: a\nMore");
  expect([sketch(plan), plan.context[0].heading]).toEqual([["A [x]"], "In detail"]);
});

test("Kiro: an optional task that a ticked parent skipped is deferred, and holds nothing up", () => {
  const plan = read("- [x] 1. Top\n  - [x] 1.1 A\n  - [ ]* 1.2 Extra\n- [ ] 2. B");
  expect(sketch(plan)).toEqual(["Top [x]", "A [x]", "Extra", "B < A"]);
  expect(plan.tasks[2].status).toBe("DEFERRED");
});

test("OpenSpec: a file in its folder needs no numbers", () => {
  const plan = read("## Model\n- [x] a\n## View\n- [ ] b", { name: "openspec/changes/view/tasks.md" });
  expect(sketch(plan)).toEqual(["Model [x]", "View < Model"]);
});

test.each([
  ["- A\n- ~~B~~", "-"],
  ["1. A\n2. B ✅", "TODO.md"],
  ["## Shop\n* A\n  * a detail\n## Done\n* B\n## Notes\n* no", "TODO.md"],
  ["- [~] A\n- [x] B", "-"],
  ["# TODO\n## Shop\n- [ ] A\n```\nnever closed\n- [x] B", "-"],
])("%j in %s is a list in no order", (text, name) => {
  expect(sketch(read(text, { name }))).toEqual(["A", "B [x]"]);
});

test("a long item gets a short title, and loses nothing", () => {
  const item = `Move the prices to the new table. ${"Mind the rounding. ".repeat(40).trim()}`;
  expect(read(`- ${item}`).tasks[0].fields).toMatchObject({
    title: "Move the prices to the new table",
    description: item,
  });
});

test.each(["speckit", "kiro", "openspec", "todo"])("a file with no %s task says what one looks like", (format) => {
  expect(() => read("Only prose", { format })).toThrow(`no tasks as a ${format} plan, where each is`);
});
