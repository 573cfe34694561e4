import fc from "fast-check";
import { expect } from "vitest";
import { afterEntries, filesOfTwelve, finishRun, SCRIPTED, startRun, TWELVE, writePlan } from "../support/plans";
import { test } from "../support/projects";
import { withStandIn } from "../support/toy";

const GATE = 'for file in t*; do test -s "$file" || exit; done';

const seededCounts = (numRuns, range) =>
  fc.sample(fc.integer(range), { seed: Number(process.env.MU_TEST_SEED ?? 7), numRuns, unbiased: true });

async function expectTwelveLanded(project, summary) {
  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, counts: { closed: 12 } });
  expect(Object.keys(TWELVE).map((name) => project.crew.read(name))).toEqual(filesOfTwelve());
  expect((await project.subjects()).sort()).toEqual(Object.keys(TWELVE).sort());
  expect(await project.crew.mu("state")).toMatchObject({ agents: [], orphans: [], workspaces: [] });
}

test("a run that is killed at ten seeded moments ends with the same files", { timeout: 300_000 }, async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--gate", GATE);
  const plan = writePlan(crew, TWELVE);

  for (const entries of seededCounts(10, { min: 1, max: 9 })) {
    const running = crew.run(["run", plan, "--command", SCRIPTED]);
    await afterEntries(crew, running, entries);
    running.kill("SIGKILL");
    await running;
  }

  await expectTwelveLanded(project, await finishRun(startRun(crew, plan)));
});

test("a run whose tmux server is killed under it, twice, ends with the same files", { timeout: 300_000 }, async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--gate", GATE);
  const running = startRun(crew, writePlan(crew, TWELVE));

  for (const entries of seededCounts(2, { min: 10, max: 40 })) {
    await afterEntries(crew, running, entries);
    await crew.exec("tmux", ["-L", "test", "kill-server"]);
  }

  await expectTwelveLanded(project, await finishRun(running));
});

test("the next run frees the workspace of an agent that a killed one had just closed, and no other", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.workspace("mine");
  await withStandIn(crew, "tmux", `case "$*" in *kill-pane*) touch ${crew.root}/closed;; esac; exec $REAL "$@"`);
  const standIns = await withStandIn(crew, "git", `[ -e ${crew.root}/closed ] && kill -9 $PPID; exec $REAL "$@"`);
  const names = async () => (await crew.mu("state")).workspaces.map(({ agentName }) => agentName);
  await crew.run(["run", writePlan(crew, { a: ["touch a"] }), "--command", SCRIPTED], standIns);
  expect([(await crew.mu("agent list")).count, await names()]).toEqual([0, ["mine", "worker-1"]]);

  expect(await finishRun(startRun(crew))).toMatchObject({ exitCode: 0 });

  expect(await names()).toEqual(["mine"]);
});

test("a run leaves the workspace that a person kept on closing one of its agents", async ({ start, bare: crew }) => {
  await start("git");
  const plan = writePlan(crew, { a: [`touch half ${crew.root}/began; sleep 300`] });
  await finishRun(startRun(crew, plan, "--once"));
  await expect.poll(() => crew.read("../began")).toBe("");
  const { workspace } = await crew.mu("agent close worker-1");
  await crew.mu("task close a");

  expect(await finishRun(startRun(crew))).toMatchObject({ outcome: "done" });

  expect(crew.read(`${workspace.path}/half`)).toBe("");
});
