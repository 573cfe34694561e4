import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, listed, names } from "./support";

test("a task needs only a title", async ({ crew }) => {
  const { task, blockers } = await crew.mu("task add --title 'Design auth module'");

  expect(blockers).toEqual([]);
  expect(task).toMatchObject({
    ...{ name: "design_auth_module", workstreamName: "demo", title: "Design auth module", description: "" },
    ...{ status: "OPEN", impact: 50, effortDays: 1, roi: 50, ownerName: null, files: [], landing: null },
  });
  expect(new Date(task.createdAt).toISOString()).toBe(task.updatedAt);
});

test("a title in any script gives an id that names the task", async ({ crew }) => {
  const ids = {
    "Café déjà vu!": "cafe_deja_vu",
    "Новый вход": "новый_вход",
    認証を設計する: "認証を設計する",
    "हिन्दी खोज": "हिन्दी_खोज",
    "로그인 수정": "로그인_수정",
    "🎉 !!!": "task",
    "--force the issue": "force_the_issue",
  };
  const check = async ([title, id]) => {
    await crew.mu(["task", "add", "--title", title]);
    expect(await crew.task(id)).toMatchObject({ name: id, title });
  };
  await Promise.all(Object.entries(ids).map(check));
});

test("a clash gets a suffix, within the length of an id", async ({ crew }) => {
  const add = async (title) => (await crew.mu(["task", "add", "-t", title])).task.name;

  expect([await add("Build"), await add("build!")]).toEqual(["build", "build_2"]);
  expect([await add("x".repeat(90)), await add("x".repeat(90))]).toEqual(["x".repeat(64), `${"x".repeat(62)}_2`]);
});

test("every field is stored and shown", async ({ crew }) => {
  await addTasks(crew, "a", "b", "c");
  const added = await crew.mu(
    "task add build -t Build -i 80 -e 0.5 -b a,b -b c -d Details --files 'src/*.{ts,js},docs/**' --role tester --check true --needs-plan",
  );

  expect(names(added.blockers)).toEqual(["a", "b", "c"]);
  expect(added.task).toMatchObject({
    ...{ impact: 80, effortDays: 0.5, roi: 160, description: "Details", files: ["src/*.{ts,js}", "docs/**"] },
    ...{ role: "tester", check: "true", needsPlan: true },
  });
  expect((await crew.mu("task show a")).dependents).toEqual([{ name: "build", status: "OPEN" }]);
  expect(await crew.text("task show build")).toMatch(/^build: Build\n.*waits for: +a \(OPEN\), b.*Details$/s);
});

test("adding an id again changes nothing, and conflicts when the fields differ", async ({ crew }) => {
  await addTasks(crew, "a", "build");

  expect(await crew.mu("task add build -t 'Do build'")).toMatchObject({ changed: false });
  expect(await crew.error("task add build -t 'Do build' -b a")).toMatchObject({
    error: "TaskExistsError",
    exitCode: 4,
  });
  expect((await crew.mu("task show build")).blockers).toEqual([]);
});

test("a bad field or a missing blocker adds nothing", async ({ crew }) => {
  const bad = ["", "-t ' '", "-t A -i 0", "-t A -i 101", "-t A -i 1.5", "-t A -e 0", "-t A -e soon", "'a b' -t A"];
  const errors = await Promise.all(bad.map((flags) => crew.error(`task add ${flags}`)));

  expect(errors.map(({ exitCode }) => exitCode)).toEqual(bad.map(() => 2));
  expect(await crew.error("task add -t A -b nothing")).toMatchObject({ error: "TaskNotFoundError", exitCode: 3 });
  expect(await listed(crew, "task list")).toEqual([]);
});

test("--blocks is hidden, means --blocked-by, and warns of the direction", async ({ crew }) => {
  await addTasks(crew, "design");
  const { stdout, stderr } = await crew.run("task add -t Build --blocks design");

  expect(stdout).toBe("Added build, after design (OPEN)");
  expect(stderr).toContain("this task will wait for design");
  expect(await crew.text("task add --help")).not.toContain("--blocks");
});

test("update changes only the fields that it names", async ({ crew }) => {
  await addTasks(crew, "a", "b", "build -i 80 -b a --role tester");
  const update = "task update build --effort 4 --role '' -b b";

  expect(await crew.mu(update)).toMatchObject({
    task: { title: "Do build", impact: 80, effortDays: 4, roi: 20, role: null },
    blockers: [{ name: "b" }],
    changed: true,
  });
  expect(await crew.mu(update)).toMatchObject({ changed: false });
  expect(await crew.error("task update build")).toMatchObject({ exitCode: 2 });
});

test("delete only shows what it would do, until --yes frees the dependents", async ({ crew }) => {
  await addTasks(crew, "design", "build -b design");
  await crew.mu("task note design Thoughts");

  expect(await crew.text("task delete design")).toMatch(/Would delete design and 1 note\n.*build/);
  expect(await listed(crew, "task next")).toEqual(["design"]);
  await crew.mu("task delete design --yes");
  expect(await listed(crew, "task next -n 0")).toEqual(["build"]);
});

test("notes keep their author and order, and can be narrowed", async ({ crew }) => {
  const notes = async (flags) => (await crew.mu(`task notes a ${flags}`)).items.map(({ content }) => content);
  await addTasks(crew, "a");
  await crew.mu("task note a first of all");
  await crew.mu("task claim a --evidence reproduced");
  const { note } = await crew.mu("task note a '- last one'", { env: { MU_AGENT_NAME: "ann" } });

  expect(note).toEqual({ author: "ann", content: "- last one", createdAt: expect.any(String) });
  expect(await notes("--since 10m")).toEqual(["first of all", "Claimed: reproduced", "- last one"]);
  expect(await notes("--since-claim")).toEqual(["Claimed: reproduced", "- last one"]);
  expect(await notes("--tail 1")).toEqual(["- last one"]);
  expect(await notes(`--since ${note.createdAt}`)).toEqual(["- last one"]);
  expect(await crew.error("task note a ' '")).toMatchObject({ exitCode: 2 });
});
