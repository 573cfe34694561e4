import { describe, expect } from "vitest";
import { findProcess } from "../../src/base/process-table";
import { MU } from "../support/crew";
import { test, WITH_JJ } from "../support/projects";
import { spawnToy, withStandIn } from "../support/toy";
import { asAgent, filesInRefs, landedFiles, startEndlessGate, statesOf, takeUp } from "./support";

const WAYS = { reject: "task reject a", defer: "task defer a", delete: "task delete a --yes" };
const CASES = [...Object.keys(WAYS).map((way) => ["git", way]), ...WITH_JJ.map((kind) => [kind, "reject"])];

describe.for(CASES)("in %s, a %s", ([kind, way]) => {
  test("tells the agent at work to stop, refuses its close, and saves its work", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const toy = await spawnToy(crew, "w", ["--hooks"], ["--workspace"]);
    const write = await takeUp(project, "a", "w");
    write("early");

    await crew.mu(WAYS[way]);
    write("late");

    expect((await crew.error("task close a --force", asAgent("w"))).exitCode).toBe(way === "delete" ? 3 : 4);
    await expect.poll(() => toy.prompts()).toEqual([expect.stringMatching(/^\[Stop work on task a\]/)]);
    expect(await filesInRefs(project)).toEqual(expect.arrayContaining(["early", "late"]));
    write("later still");
    (await takeUp(project, "b", "w"))("wanted");
    await crew.mu("task close b", asAgent("w"));
    expect((await project.land()).outcomes).toEqual(["b landed"]);
    expect(await landedFiles(project)).toEqual(["wanted"]);
    expect(await filesInRefs(project)).toContain("later still");
  });

  test("ends the gate, and the work does not land", async ({ start, bare: crew }) => {
    const project = await start(kind);
    await project.finish("a", "w", { unwanted: "1" });
    const { landing, pid } = await startEndlessGate(project);
    expect(await statesOf(crew, "a")).toEqual(["gating"]);

    await crew.mu(WAYS[way]);

    expect((await landing).items).toMatchObject([
      { outcome: "blocked", output: expect.stringContaining(way.slice(0, 5)) },
    ]);
    expect(findProcess(pid)).toBeUndefined();
    expect((await project.land()).items).toEqual([]);
    expect(await landedFiles(project)).toEqual([]);
    expect(await filesInRefs(project)).toContain("unwanted");
  });
});

test.for(["task open a", "undo --yes", `sql "UPDATE tasks SET status = 'OPEN'"`, "snapshot restore 1 --yes"])(
  "`mu %s` withdraws work that waits, and a second close hands it in again",
  async (command, { start, bare: crew }) => {
    const project = await start("git");
    await crew.mu("task add a --title A");
    await crew.mu("snapshot create");
    crew.write(`${await project.workspace("w")}/file`, "1");
    await crew.mu("task close a", asAgent("w"));

    await crew.mu(command, command.startsWith("undo") ? asAgent("w") : {});

    expect(await crew.task("a")).toMatchObject({ status: "OPEN", landing: null });
    expect((await project.land()).items).toEqual([]);
    await crew.mu("workspace free w");
    await crew.mu("task close a");
    expect((await project.land()).outcomes).toEqual(["a landed"]);
    expect(await statesOf(crew, "a")).toEqual(["withdrawn", "landed"]);
  },
);

test("undoing a reject queues the work again, and the lead's close of a rejected task does not", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("a", "w", { a: "1" });
  await project.finish("b", "w", { b: "1" });
  await crew.mu("task reject b");
  await crew.mu("task reject a");

  await crew.mu("undo --yes");
  expect((await crew.run("task close b")).stderr).toContain("its work does not land");

  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect(await landedFiles(project)).toEqual(["a"]);
});

test("a reject that comes as the target moves is refused, and one just before is in time", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("early", "x", { early: "1" });
  await project.finish("late", "y", { late: "1" });
  const reject = (name) =>
    `PATH=${crew.env.PATH} ${process.execPath} ${MU} task reject ${name} 2> ${crew.root}/${name}`;
  const atMove = await withStandIn(crew, "git", `case "$*" in *--ff-only*) ${reject("late")};; esac; exec $REAL "$@"`);

  await crew.run(["land", "early", "--gate", reject("early").replace("task", "-w demo task")]);
  await crew.mu("land late", atMove);

  expect(crew.read("../late")).toContain("too late");
  expect(await crew.task("late")).toMatchObject({ status: "CLOSED", landing: "landed" });
  expect(await landedFiles(project)).toEqual(["late"]);
});

test("an agent that was just told to stop can be given its next task at once", async ({ start, bare: crew }) => {
  await start("git");
  const toy = await spawnToy(crew, "w", ["--hooks"], ["--workspace"]);
  for (const name of ["a", "b"]) await crew.mu(`task add ${name} --title ${name}`);
  await crew.mu("task claim a --for w");

  await crew.mu("task defer a");

  expect(await crew.mu("dispatch b")).toMatchObject({ task: { ownerName: "w" } });
  await expect
    .poll(() => toy.prompts().map((text) => text.split("\n")[0]))
    .toEqual(["[Stop work on task a]", "[Task b, for w]"]);
});

test("a write by SQL cannot make work land or vanish, and doctor reports what it cannot mend", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("a", "w", { a: "1" });
  await crew.mu("task add b --title B");

  await crew.mu(["sql", "UPDATE tasks SET landing = iif(name = 'a', 'landed', 'pending')"]);
  await crew.mu(["sql", "UPDATE tasks SET status = 'IN_PROGRESS' WHERE name = 'b'"]);

  expect([(await crew.task("a")).landing, (await crew.task("b")).landing]).toEqual(["pending", null]);
  expect((await crew.error(["sql", "UPDATE submissions SET state = 'landed'"])).exitCode).toBe(2);
  expect((await crew.run("doctor")).stdout).toContain("b is IN_PROGRESS with no owner");
});
