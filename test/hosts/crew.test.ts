import { hostname } from "node:os";
import { expect } from "vitest";
import { finishRun, writePlan } from "../support/plans";
import { briefsOn, linesOf, startRun, subjectsOf, test, waitFor } from "./support";

const FIRST = ["a", "b", "c", "d", "e"];

test("one local agent and four on two hosts land a plan, each task on top of its blockers", async ({ crew, hosts }) => {
  const [big, small] = await Promise.all([hosts.start("big"), hosts.start("small")]);
  const plan = writePlan(crew, {
    ...Object.fromEntries(FIRST.map((name) => [name, [`${waitFor("go")}; uname -n > ${name}`]])),
    ...Object.fromEntries(
      FIRST.map((name) => [`after_${name}`, [`cat a b c d e > after_${name}`, { blockedBy: FIRST }]]),
    ),
  });
  const running = startRun(crew, plan, ":1,:2@big,:2@small", "--gate", "test -s README.md");
  const atWork = async () =>
    (await crew.mu("agent list")).items.filter(({ status }) => status === "busy").map(({ host }) => String(host));
  await expect.poll(async () => (await atWork()).sort()).toEqual(["big", "big", "null", "small", "small"]);

  for (const host of [big, small]) host.write("go", "");
  crew.write("../home/go", "");
  const summary = await finishRun(running);

  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, failed: [] });
  const machines = FIRST.map((name) => crew.read(name)).join("");
  expect(linesOf(machines).sort()).toEqual([hostname(), "big", "big", "small", "small"].sort());
  expect(FIRST.map((name) => crew.read(`after_${name}`))).toEqual(Array(5).fill(machines));
  const tasks = FIRST.flatMap((name) => [name, `after_${name}`]).sort();
  expect(await subjectsOf(crew)).toEqual(tasks);
  const here = { read: (path) => crew.read(`../home/${path}`) };
  expect([here, big, small].flatMap(briefsOn).sort()).toEqual(tasks);
  expect(await crew.mu("state")).toMatchObject({ agents: [], orphans: [], workspaces: [] });

  await crew.mu("workstream destroy --yes");

  await expect.poll(() => [hosts.keepers(), big.processes(), small.processes()].flat()).toEqual([]);
  for (const host of [big, small]) expect(host.sh("find . -name README.md")).toBe("");
});
