import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test as plain } from "vitest";
import { gistOfFailure, quoteFailure } from "../../src/base/failing-lines";
import { KeptOutput } from "../../src/base/kept-output";
import { eventsOf, finishRun, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";

// Each file is what the real program printed for a small project with one fault, and sixty tests that pass noisily.
const pathOf = (name) => join(import.meta.dirname, "outputs", `${name}.txt`);
const numbered = (count) => Array.from({ length: count }, (_, index) => `step ${index + 1}`).join("\n");

plain.for([
  ["vitest", "adds tax to the total", "expected 107 to be 120"],
  ["jest", "adds tax to the total", "Received: 107"],
  ["node-spec", "adds tax to the total", "107 == 120"],
  ["node-tap", "adds tax to the total", "107 == 120"],
  ["pytest", "test_adds_tax", "assert 107 == 120"],
  ["go", "TestAddsTax", "total = 107, want 120"],
  ["go-verbose", "TestAddsTax", "total = 107, want 120"],
  ["go-compile", "cart.go:2:17", 'cannot use "120"'],
  ["cargo", "adds_tax", "left: 107"],
  ["cargo-compile", "src/lib.rs:1:25", "expected `u32`, found `&str`"],
  ["tsc", "cart.ts(1,14)", "not assignable to type 'number'"],
  ["tsc-pretty", "cart.ts:1:14", "not assignable to type 'number'"],
])("the failure is found far from the end of %s's output", ([name, where, why]) => {
  const quoted = quoteFailure(`${readFileSync(pathOf(name), "utf8")}\n${numbered(500)}`);

  for (const part of [where, why, "lines left out]", "step 500"]) expect(quoted).toContain(part);
  expect(quoted).not.toMatch(/^\W*(Error: )?card declined/m);
  expect(quoted.split("\n").length).toBeLessThan(45);
  expect(gistOfFailure(quoted)).not.toContain("step 500");
});

plain("a short output is quoted whole, and a long one with no known failure by its end", () => {
  expect(quoteFailure(`${numbered(40)}\n`)).toBe(numbered(40));
  expect(quoteFailure(numbered(100))).toMatch(/^\[… 61 lines left out\]\nstep 62\n.*step 100$/s);
  expect(quoteFailure("x".repeat(1e6))).toHaveLength(301);
});

plain("a flood of failures, or of output, is cut", () => {
  const flood = Array.from({ length: 9000 }, (_, index) => `a.ts(${index},1): error TS1005: ';' expected.`);
  expect(quoteFailure(flood.join("\n")).split("\n").length).toBeLessThan(70);

  const kept = new KeptOutput();
  for (const letter of "abcdefghijkl") kept.add(letter.repeat(1e6));
  expect(String(kept).replace(/([a-l])\1{999}\1*/g, "$1")).toBe("a\n[… 8000000 characters were not kept]\njkl");
});

test("a brief quotes the failing lines of the last gate once, and the whole log is kept", async ({
  start,
  bare: crew,
}) => {
  await start("git", "--gate", `! test -e a || { cat ${pathOf("go-verbose")}; false; }`);
  const plan = writePlan(crew, { a: [`cat > ${crew.root}/brief; echo >> a`], b: ["true"] });

  const summary = await finishRun(startRun(crew, plan, "-n", "1"));

  expect(summary.failed).toMatchObject([{ attempts: 3, reason: expect.stringContaining("want 120") }]);
  const brief = crew.read("../brief");
  expect([brief.match(/want 120/g).length, brief]).toEqual([1, expect.stringContaining("mu task show a --gate-log")]);
  const { gateLog } = await crew.mu("task show a --gate-log");
  expect(gateLog).toEqual({
    outcome: "failed",
    tasks: ["a"],
    text: `${readFileSync(pathOf("go-verbose"), "utf8")}It exited with status 1`,
  });
  expect(await crew.text("task show b --gate-log")).toBe("No gate has run on the work of b");
  expect(new Set((await eventsOf(crew, "message.delivered")).map(({ source }) => source))).toEqual(new Set(["run"]));
});

test("log --task shows one task's history, and a task's id as a message says how to see that", async ({ crew }) => {
  for (const line of ["add pay -t Pay", "add ship -t Ship", "note pay Begun", "delete pay --yes"])
    await crew.mu(`task ${line}`);

  const { items } = await crew.mu("log --task pay");

  expect(items.map(({ type }) => type)).toEqual(["task.added", "task.noted", "task.deleted"]);
  expect((await crew.error("log --task shop")).message).toContain("ship");
  expect(await crew.run("log ship")).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining("mu log --task ship"),
  });
});
