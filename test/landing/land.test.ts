import { describe, expect } from "vitest";
import { test, withHistory } from "../support/projects";

describe.for(withHistory("colocated jj"))("landing in a %s project", (kind) => {
  test("of two changes that pass alone and fail together, the second leaves the target untouched", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(kind, "--gate", "if [ -e a ] && [ -e b ]; then echo both are here; exit 1; fi");
    await project.finish("first", "x", { a: "a" });
    await project.finish("second", "y", { b: "b" });

    const { exitCode, outcomes, items } = await project.land("--all");

    expect([exitCode, outcomes]).toEqual([4, ["first landed", "second gate_failed"]]);
    expect(await project.git("rev-parse", "main")).toBe(items[0].commits[0]);
    expect([crew.read("a"), crew.read("b")]).toEqual(["a", undefined]);
    expect(await crew.mu("task show second")).toMatchObject({
      task: { status: "OPEN", landing: "failed" },
      notes: [{ content: expect.stringContaining("both are here") }],
    });
    expect((await project.land("second", "--gate", "true")).outcomes).toEqual(["second landed"]);
    expect(await crew.task("second")).toMatchObject({ status: "CLOSED", landing: "landed" });
  });

  test("a conflict names the file, and the user's own edits are kept and never committed", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(kind);
    await project.finish("first", "x", { "README.md": "first\n" });
    await project.finish("second", "y", { "README.md": "second\n" });
    await project.finish("third", "z", { "notes.txt": "third\n" });
    crew.write("notes.txt", "the user's\n");

    expect((await project.land("--dry-run")).outcomes).toEqual(["first landed", "second conflict", "third blocked"]);
    expect(await project.subjects()).toEqual([]);
    const { items } = await project.land();

    expect(items).toMatchObject([
      { outcome: "landed" },
      { outcome: "conflict", files: ["README.md"] },
      { outcome: "blocked", files: ["notes.txt"] },
    ]);
    expect([crew.read("README.md"), crew.read("notes.txt")]).toEqual(["first\n", "the user's\n"]);
    expect(await project.git("ls-tree", "--name-only", "main")).toBe(".gitignore\nREADME.md");
    expect(await crew.task("third")).toMatchObject({ status: "CLOSED", landing: "pending" });
  });

  test("every kind of change lands intact, uncommitted ones too, with its author", async ({ start, bare: crew }) => {
    const project = await start(kind);
    await project.commitToTarget({ old: "to be renamed\n", doomed: "x" });
    const cwd = await project.workspace("x");
    const author = { GIT_AUTHOR_NAME: "Añn", JJ_USER: "Añn" };
    const changes = `mv old new; rm doomed; printf '\\0\\377' > binary; echo : > run; chmod +x run; ln -s new link; echo 1 > 'a "b" ц'`;
    await crew.sh(
      `${changes}; ${project.commitLine("All kinds")}; ${project.isJj ? "jj metaedit --update-author -r @-" : ""}`,
      { cwd, env: author },
    );
    crew.write(`${cwd}/left over`, "left");
    await crew.mu("task add --title Build");
    await crew.mu("task close build", { env: { MU_AGENT_NAME: "x" } });
    await project.commitToTarget({ other: "meanwhile" });

    expect((await project.land("x")).outcomes).toEqual(["build landed"]);

    expect(await project.git("log", "-2", "--format=%an %s", "main")).toMatch(/ Build\nAñn All kinds$/);
    const check = `test -x run -a ! -e old -a ! -e doomed && readlink link && od -An -tx1 binary | xargs && cat new 'a "b" ц' 'left over'`;
    expect(await crew.sh(check)).toBe("new\n00 ff\nto be renamed\n1\nleft");
    expect((await crew.mu("diff build")).files).toContain("left over");
    expect((await crew.mu("workspace commits x")).items).toEqual([]);
  });

  test("a person's commit during the gate is kept, and the gate runs again on top of it", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(
      kind,
      "--gate",
      `ls | xargs >> ${crew.root}/runs; until [ -e ${crew.root}/go ]; do sleep 0.05; done`,
    );
    await project.finish("work", "x", { a: "a" });
    const landing = project.land();
    await expect.poll(() => crew.read("../runs")).toBe("README.md a\n");

    await project.commitToTarget({ person: "p" });
    crew.write("../go", "");

    expect((await landing).outcomes).toEqual(["work landed"]);
    expect(crew.read("../runs")).toBe("README.md a\nREADME.md a person\n");
    expect(await project.subjects()).toEqual(["person", "work"]);
  });
});

test("eight processes at once land eight agents' work, each commit once, in a line", async ({ start, bare: crew }) => {
  const project = await start(
    "git",
    "--gate",
    `mkdir -p cache; echo >> cache/runs; wc -l < cache/runs > ${crew.root}/runs`,
  );
  const names = Array.from({ length: 8 }, (_, index) => `w${index}`);
  await Promise.all(names.map(async (name) => project.commit(await project.workspace(name), { [name]: name })));

  const results = await Promise.all(names.map((name) => project.land(name)));

  expect(results.map(({ outcomes }) => outcomes)).toEqual(names.map((name) => [`${name} landed`]));
  expect((await project.subjects()).sort()).toEqual(names);
  expect(await crew.git("log", "--merges", "main")).toBe("");
  expect(crew.read("../runs").trim(), "the gate's cache is kept between landings").toBe("8");
});

test("only new commits land, after their blockers', even when earlier ones were squashed", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  const cwd = await project.workspace("x");
  await project.commit(cwd, { file: "1\n" }, "Early");
  await project.finish("one", "x", { file: "2\n" });
  expect((await project.land("--squash")).items[0].commits).toHaveLength(1);
  await crew.mu("task add base --title Base");
  await project.finish("two", "x", { file: "3\n" }, "--blocked-by", "base");
  await project.finish("base", "y", { base: "b" }, "--title", "Base");

  expect((await project.land("two")).outcomes).toEqual(["two blocked"]);
  expect((await project.land("two", "base")).outcomes).toEqual(["base landed", "two landed"]);

  expect(await project.subjects()).toEqual(["one", "base", "two"]);
  expect((await project.land("two")).outcomes).toEqual(["two empty"]);
});

test("files that landed uncommitted do not collide with the agent's next commit of them", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  crew.write(`${await project.workspace("x")}/file`, "1\n");
  await crew.mu("task add --title One");
  await crew.mu("task close one", { env: { MU_AGENT_NAME: "x" } });
  await project.land();

  await project.finish("two", "x", { file: "2\n" });

  expect((await project.land()).outcomes).toEqual(["two landed"]);
  expect(crew.read("file")).toBe("2\n");
});

test("a conflict that the agent resolved in a merge lands as resolved", async ({ start, bare: crew }) => {
  const project = await start("git");
  const cwd = await project.finish("work", "x", { "README.md": "mine\n" });
  await project.commitToTarget({ "README.md": "theirs\n" });
  expect((await project.land()).outcomes).toEqual(["work conflict"]);

  await crew.exec("git", ["merge", "main"], { cwd });
  await project.commit(cwd, { "README.md": "both\n" });
  await crew.mu("task close work");

  expect((await project.land()).outcomes).toEqual(["work landed"]);
  expect([crew.read("README.md"), await crew.git("log", "--merges")]).toEqual(["both\n", ""]);
});

test("a carried file never lands, even when the agent commits it", async ({ start, bare: crew }) => {
  const project = await start("git", "--copy", ".env", "--gate", "grep -q SECRET .env");
  crew.write(".env", "SECRET=1");
  await crew.sh("git add -f .env", { cwd: await project.workspace("x") });
  await project.finish("work", "x", { a: "a" });

  expect((await project.land()).items).toMatchObject([{ outcome: "landed", files: ["a"] }]);

  expect(await crew.git("log", "main", "--", ".env")).toBe("");
});

test("work that was closed outlives its agent, and lands on a trunk that is not checked out, and is pushed", async ({
  bare: crew,
}) => {
  await crew.sh(
    "git init -q -b trunk && git commit -q --allow-empty -m First && git clone -q --bare . ../origin && git remote add origin ../origin",
  );
  await crew.mu("workstream init demo");
  const { workspace } = await crew.spawn("x", "--workspace");
  await crew.mu("task add --title Build");
  await crew.mu("task claim build --for x");
  crew.write(`${workspace.path}/a`, "a");
  await crew.mu("task close build");
  await crew.mu("agent close x --discard-workspace");
  await crew.git("checkout", "-q", "-b", "feature");

  expect((await crew.mu("land x --push")).items).toMatchObject([{ name: "build", outcome: "landed" }]);

  expect(await crew.git("-C", "../origin", "show", "trunk:a")).toBe("a");
  expect(await crew.git("status", "--porcelain", "--branch")).toBe("## feature");
  expect((await crew.error("land nobody")).exitCode).toBe(3);
});

test("a task with a failing check stays open, with the output", async ({ start, bare: crew }) => {
  const project = await start("git");
  const cwd = await project.workspace("x");
  const asAgent = { env: { MU_AGENT_NAME: "x" } };
  await crew.mu(["task", "add", "build", "--title", "Build", "--check", "cat proof"]);
  await crew.mu("task claim build", asAgent);

  expect(await crew.error("task close build --force", asAgent)).toMatchObject({
    exitCode: 4,
    message: expect.stringContaining("proof: No such file"),
  });

  crew.write(`${cwd}/proof`, "");
  expect((await crew.mu("task close build")).task).toMatchObject({ status: "CLOSED", landing: "pending" });
});
