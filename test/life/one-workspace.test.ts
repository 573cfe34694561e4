import { describe, expect } from "vitest";
import { test, WITH_JJ_IF_FULL } from "../support/projects";
import { asAgent, filesInRefs, landedFiles, takeUp } from "./support";

// One agent does task after task in a workspace that nobody resets.

const STYLES = { committed: [true, true], uncommitted: [false, false], "swept up by the next commit": [false, true] };

async function finishTwo(project, [commitsFirst, commitsSecond], second = { b: "b" }) {
  const { crew } = project;
  for (const [task, files, commits] of [
    ["a", { a: "a\n" }, commitsFirst],
    ["b", second, commitsSecond],
  ]) {
    const write = await takeUp(project, task, "w");
    for (const [name, text] of Object.entries(files)) write(name, text);
    if (commits) await project.commit(write.cwd, {}, `Do ${task}`);
    await crew.mu(["task", "close", task], asAgent("w"));
  }
}

describe.for(["git", ...WITH_JJ_IF_FULL])("in %s", (kind) => {
  test.for(Object.keys(STYLES))(
    "rejected work that was %s does not land with the next task",
    async (style, { start, bare: crew }) => {
      const project = await start(kind);
      await finishTwo(project, STYLES[style]);
      await crew.mu("task reject a");
      const shown = await crew.mu("diff b");

      expect((await project.land("w")).outcomes).toEqual(["b landed"]);

      expect(shown.files).toEqual(["b"]);
      expect(await crew.mu("diff b")).toEqual(shown);
      expect(await project.git("log", "--format=%s", "main", "--", "a")).toBe("");
    },
  );

  test("work that changes rejected work is a conflict, and its next attempt starts without that", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(kind);
    await finishTwo(project, STYLES.committed, { a: "changed\n" });
    expect((await project.land("b")).outcomes).toEqual(["b blocked"]);
    await crew.mu("task defer a");

    expect((await project.land()).outcomes).toEqual(["b conflict"]);

    const { workspace } = await crew.spawn("other", "--workspace");
    await crew.mu("dispatch b --to other");
    expect(crew.read(`${workspace.path}/a`)).toBeUndefined();
    await expect.poll(() => crew.screen("other")).toContain("--number 1");
    expect((await crew.mu("diff b --number 1")).diff).toContain("+changed");
  });
});

test.for([
  ["rebases onto the target", "git rebase -q main"],
  ["merges the target", "git merge -q --no-edit main"],
  ["goes back to the target", "git reset -q --hard main"],
  ["amends the first task's commit", "touch b && git add -A && git commit -q --amend --no-edit"],
])("when the agent %s between two tasks, each lands as itself", async ([, then], { start, bare: crew }) => {
  const project = await start("git");
  const cwd = await project.finish("a", "w", { a: "a" });
  await project.commitToTarget({ person: "1" });
  const write = await takeUp(project, "b", "w");
  await crew.sh(then, { cwd });
  write("b");
  await crew.mu("task close b", asAgent("w"));
  await project.commitToTarget({ person: "2" });

  expect((await project.land("b")).items).toMatchObject([{ outcome: "landed", files: ["b"] }]);
  expect((await project.land("a")).items).toMatchObject([{ outcome: "landed", files: ["a"] }]);
  expect(crew.read("person")).toBe("2");
});

test("an agent that throws out its first task and writes the same lines gets a conflict", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  const cwd = await project.finish("a", "w", { "README.md": "a\n" });
  await crew.git("-C", cwd, "reset", "--hard", "main");
  await project.finish("b", "w", { "README.md": "b\n" });

  expect((await project.land()).outcomes).toEqual(["a landed", "b conflict"]);
});

test("a refresh keeps one task's work out of the next's", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.finish("a", "w", { a: "a" });
  const write = await takeUp(project, "b", "w");
  write("b");
  await project.commitToTarget({ person: "1" });

  await crew.mu("workspace refresh w");

  expect(["a", "b", "person"].map((name) => crew.read(`${write.cwd}/${name}`))).toEqual(["a", "b", "1"]);
  expect((await crew.mu("diff b")).files).toEqual(["b"]);
});

test("a task that its agent comes back to after another lands whole, and without the other", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await finishTwo(project, STYLES.committed);
  await crew.mu("task open a");
  await crew.mu("task reject b");

  crew.write(`${await project.workspace("w")}/more`, "more");
  await crew.mu("task close a", asAgent("w"));

  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a", "more"]);
});

test.for([
  ["after it lost that one", ["task reject b"]],
  ["in place of that one", []],
])("a claim that a restore gives back %s takes none of the other's work", async ([, first], { start, bare: crew }) => {
  const project = await start("git");
  const write = await takeUp(project, "a", "w");
  const { snapshot } = await crew.mu("snapshot create");
  write("a");
  await crew.mu("task close a", asAgent("w"));
  await takeUp(project, "b", "w");
  for (const line of first) await crew.mu(line);
  write("b");

  await crew.mu(`snapshot restore ${snapshot.id} --yes`);
  write("more");
  await crew.mu("task close a", asAgent("w"));

  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a", "more"]);
  expect(await filesInRefs(project)).toContain("b");
});

test("a claim that is given back warns when its work has left the workspace", async ({ start, bare: crew }) => {
  const project = await start("git");
  const write = await takeUp(project, "a", "w");
  const { snapshot } = await crew.mu("snapshot create");
  write("a");
  await crew.mu("task close a", asAgent("w"));
  await crew.sh("git clean -qf && git reset -q --hard main", { cwd: write.cwd });
  await project.finish("b", "w", { b: "b" });

  const { stderr } = await crew.run(`snapshot restore ${snapshot.id} --yes`);

  expect(stderr).toContain("mu diff a --number 1");
});

test("work that a restore queues again lands, though later work was handed in", async ({ start, bare: crew }) => {
  const project = await start("git");
  const cwd = await project.finish("a", "w", { a: "a" });
  const { snapshot } = await crew.mu("snapshot create");
  await crew.mu("task open a");
  await crew.mu("task claim a", asAgent("w"));
  crew.write(`${cwd}/later`, "later");
  await crew.mu("task close a", asAgent("w"));

  await crew.mu(`snapshot restore ${snapshot.id} --yes`);

  expect((await crew.task("a")).landing).toBe("pending");
  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a"]);
});

test.for([
  ["more work", ["last"]],
  ["nothing new", []],
])("a task in two parts stays whole when it is closed again with %s", async ([, added], { start, bare: crew }) => {
  const project = await start("git");
  await finishTwo(project, STYLES.committed);
  const cwd = await project.workspace("w");
  for (const names of [["more"], added]) {
    await crew.mu("task open a");
    for (const name of names) crew.write(`${cwd}/${name}`, name);
    await crew.mu("task close a", asAgent("w"));
  }

  expect((await project.land("a")).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a", ...added, "more"]);
});

test("a close with no claim warns that it replaces another agent's work", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.finish("a", "w", { a: "a" });
  await crew.mu("task open a");
  crew.write(`${await project.workspace("other")}/loose`, "loose");

  const { stderr } = await crew.run("task close a", asAgent("other"));

  expect(stderr).toContain("mu diff a --number 1");
});

test("what an agent writes after losing a task does not replace another's work", async ({ start, bare: crew }) => {
  const project = await start("git");
  const write = await takeUp(project, "a", "w");
  await crew.mu("task release a");
  crew.write(`${await project.workspace("other")}/a`, "a");
  await crew.mu("task close a", asAgent("other"));
  await crew.mu("task open a");
  write("late");
  await takeUp(project, "b", "w");

  await crew.mu("task close a");

  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a"]);
  expect(await filesInRefs(project)).toContain("late");
});

test("a task that its agent closed with no work takes none of the next one's", async ({ start, bare: crew }) => {
  const project = await start("git");
  const write = await takeUp(project, "a", "w");
  await crew.mu("task release a");
  await crew.mu("task close a", asAgent("w"));
  write("b");
  await takeUp(project, "b", "w");

  expect((await crew.mu("diff b")).files).toEqual(["b"]);
});
