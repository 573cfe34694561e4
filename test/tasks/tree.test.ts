import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks } from "./support";

test("the tree goes up or down, and draws a shared task once", async ({ crew }) => {
  await addTasks(crew, "base", "api -b base", "web -b base", "ship -b api,web", "apart");

  expect((await crew.text("task tree")).split("\n")).toEqual([
    "ship [OPEN] Do ship",
    "├─ api [OPEN] Do api",
    "│  └─ base [OPEN] Do base",
    "└─ web [OPEN] Do web",
    "   └─ base [OPEN] (see above)",
    "apart [OPEN] Do apart",
  ]);
  expect(await crew.text("task tree api --down")).toBe("api [OPEN] Do api\n└─ ship [OPEN] Do ship");
  expect(await crew.mu("task tree web")).toMatchObject({ roots: ["web"], count: 2 });
});

test("no id or title is read as Mermaid or DOT syntax", async ({ crew }) => {
  await crew.mu(["task", "add", "end", "-t", 'Say "hi"]\n--> <b> \\']);
  await addTasks(crew, "node -b end");

  expect((await crew.text("task tree --format mermaid")).split("\n")).toEqual([
    "flowchart TD",
    '  t0["end: Say #34;hi#34;#93; --#62; #60;b#62; #92;<br>OPEN"]',
    '  t1["node: Do node<br>OPEN"]',
    "  t0 --> t1",
  ]);
  expect((await crew.text("task tree --down --format dot")).split("\n")).toEqual([
    "digraph tasks {",
    "  node [shape=box]",
    String.raw`  t0 [label="end: Say \"hi\"] --> <b> \\\nOPEN"]`,
    String.raw`  t1 [label="node: Do node\nOPEN"]`,
    "  t0 -> t1",
    "}",
  ]);
});
