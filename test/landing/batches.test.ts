import { expect } from "vitest";
import { landedFiles } from "../life/support";
import { test } from "../support/projects";
import { gateRuns, writeGate } from "./support";

test("a batch goes through one gate, and each task keeps its own commit and diff", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", await writeGate(crew), "--batch", "3");
  for (const name of ["a", "b", "c", "d"]) await project.finish(name, name, { [name]: name });

  const { items } = await project.land();

  expect(items.map(({ outcome, files, commits }) => [outcome, ...files, commits.length].join(" "))).toEqual(
    ["a", "b", "c", "d"].map((name) => `landed ${name} 1`),
  );
  expect([gateRuns(crew).length, await project.subjects()]).toEqual([2, ["a", "b", "c", "d"]]);
  expect((await crew.text("diff b")).match(/^\+\+\+ .*/gm)).toEqual(["+++ b/b"]);
  expect((await crew.error("workstream set --batch 0")).message).toContain("at least 1");
});

test("work that looks like another member's, or repeats one that fails, is not lost", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", await writeGate(crew));
  crew.env.GIT_AUTHOR_DATE = "2026-01-01T00:00:00Z";
  await project.finish("fails", "x", { bad: "", same: "same" });
  await project.finish("repeats", "y", { same: "same" });
  for (const name of ["one", "two"]) {
    const cwd = await project.workspace(name);
    await project.commit(cwd, { [name]: name }, "Alike in author, date and subject");
    await crew.mu(["task", "add", name, "--title", name]);
    await crew.mu(["task", "claim", name], { cwd, env: { MU_AGENT_NAME: name } });
    await crew.mu(["task", "close", name], { cwd, env: { MU_AGENT_NAME: name } });
  }

  expect((await project.land()).outcomes).toEqual(["fails gate_failed", "repeats landed", "one landed", "two landed"]);

  expect(await landedFiles(project)).toEqual(["one", "same", "two"]);
});

test("an edit in the way of one member holds back no other", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", "true");
  await project.finish("a", "x", { a: "a" });
  await project.finish("readme", "y", { "README.md": "theirs" });
  await project.finish("c", "z", { c: "c" });
  crew.write("README.md", "mine");

  expect((await project.land()).outcomes).toEqual(["a landed", "readme blocked", "c landed"]);

  expect(crew.read("README.md")).toBe("mine");
});
