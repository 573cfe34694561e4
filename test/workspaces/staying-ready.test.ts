import { expect } from "vitest";
import { finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";

const INSTALL = "mkdir -p cache && cp bun.lockb cache/installed";

test("each task starts with what its lockfile lists, whatever the task before it installed", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--setup", `${INSTALL} && echo >> ${crew.root}/runs`);
  await project.commitToTarget({ "bun.lockb": "one" });
  const sees = (name) => `cp cache/installed ${name}`;
  const plan = writePlan(crew, {
    strays: ["printf own | tee bun.lockb > cache/installed; mu task fail strays 'No luck'; false", { effortDays: 9 }],
    adds: [`${sees("adds")}; printf two > bun.lockb`],
    uses: [sees("uses"), { blockedBy: ["adds"] }],
    same: [sees("same"), { blockedBy: ["uses"] }],
  });

  await finishRun(startRun(crew, plan, "-n", "1"));

  expect(["adds", "uses", "same"].map((name) => crew.read(name))).toEqual(["one", "two", "two"]);
  expect(crew.read("../runs")).toHaveLength(3);
});

test("a set-up that failed runs again at the next dispatch", async ({ start, bare: crew }) => {
  const project = await start("git", "--setup", `! test -e ${crew.root}/down && ${INSTALL}`);
  await project.commitToTarget({ "bun.lockb": "one" });
  const { workspace } = await crew.spawn("w", "--workspace", "--command", SCRIPTED);
  await project.commitToTarget({ "bun.lockb": "two" });
  await crew.mu("task add a --title A");
  crew.write("../down", "");
  expect((await crew.error("dispatch a")).error).toBe("SetupFailedError");

  await crew.sh("rm ../down");
  await crew.mu("dispatch a");

  expect(crew.read(`${workspace.path}/cache/installed`)).toBe("two");
});

test("a slow set-up holds up no other agent", async ({ start, bare: crew }) => {
  const waitsForB = `! mkdir ${crew.root}/first || until [ -e "$MU_PROJECT/b" ]; do sleep 0.05; done`;
  await start("git", "--setup", waitsForB);

  const summary = await finishRun(startRun(crew, writePlan(crew, { a: ["touch a"], b: ["touch b"] }), "-n", "2"));

  expect([summary.exitCode, summary.landed.sort()]).toEqual([0, ["a", "b"]]);
});

test("a lock that a killed git left on one of mu's own refs stops no workspace", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.workspace("x");
  const ref = await crew.git("for-each-ref", "--format=%(refname)", "refs/muster");
  crew.write(`.git/${ref}.lock`, "");

  await project.workspace("y");

  expect(crew.read(`.git/${ref}.lock`)).toBeUndefined();
});
