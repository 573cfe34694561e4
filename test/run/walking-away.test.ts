import { expect } from "vitest";
import { findProcess } from "../../src/base/process-table";
import { landedFiles, startEndlessGate } from "../life/support";
import { eventsOf, finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";
import { spawnToy, toyProgram } from "../support/toy";

const until = (crew, file) => `until [ -e ${crew.root}/${file} ]; do sleep 0.05; done`;

test("a run's agent cannot lower the bar, even with its name hidden, and any other agent can", async ({
  start,
  bare: crew,
}) => {
  await start("git", "--gate", "test -d .");
  await crew.mu("snapshot create");
  const tries = [
    "mu workstream set --gate true",
    "env -u MU_AGENT_NAME -u MU_SESSION mu workstream set --gate true",
    "mu task update a --check ''",
    "mu land",
    "mu undo --yes",
    "mu snapshot restore 1 --yes",
    `mu sql "UPDATE workstreams SET gate = 'true'"`,
    "mu pause",
    "mu workstream destroy --yes",
  ];
  const allowed = ["mu workstream set", "mu land --dry-run", "mu sql 'SELECT 1'", "mu task note a Tried"];
  const script = [...tries, ...allowed].map((line) => `${line} --json 2>> ${crew.root}/errors; echo $? >> codes`);

  await finishRun(startRun(crew, writePlan(crew, { a: [script.join("; "), { check: "test -e codes" }] })));

  expect(crew.read("codes").split("\n").slice(0, -1)).toEqual([...tries.map(() => "4"), ...allowed.map(() => "0")]);
  expect(crew.read("../errors").match(/NotAllowedError/g)).toHaveLength(tries.length);
  await crew.spawn("mine");
  expect(await crew.mu("workstream set --gate true", { env: { MU_AGENT_NAME: "mine" } })).toMatchObject({
    changed: true,
  });
});

test("a detached run goes on in the session, keeps the machine awake meanwhile, and leaves its summary", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  const inhibitor = `echo $$ > ${crew.root}/awake; shift; exec "$@"`;
  crew.write("../bin/caffeinate", `#!/bin/sh\n${inhibitor}\n`, 0o755);
  const env = { PATH: `${crew.root}/bin:${crew.env.PATH}` };
  expect((await crew.error("run --detach")).error).toBe("NoReadyTaskError");
  const plan = writePlan(crew, { a: [`${until(crew, "go")}; touch a`] });

  const { paneId } = await crew.mu(["run", plan, "--detach", "--command", SCRIPTED], { env });

  expect((await crew.error("run --detach")).error).toBe("RunInProgressError");
  await expect.poll(() => crew.read("../awake")).toMatch(/\n/);
  const isAwake = () => findProcess(Number(crew.read("../awake"))) !== undefined;
  expect([isAwake(), (await crew.mu("agent list")).orphans]).toEqual([true, []]);
  crew.write("../go", "");
  await expect
    .poll(() => crew.tmux("capture-pane", "-p", "-S", "-", "-t", paneId))
    .toContain("Done: 1 of 1 task closed");
  expect(await landedFiles(project)).toEqual(["a"]);
  await expect.poll(isAwake).toBe(false);
});

test("a pause stops turns and the gate, holds prompts, dispatch and landing, and resume goes on", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("done", "x", { done: "" });
  await crew.mu("task add next --title Next");
  const [busy, idle] = [
    await spawnToy(crew, "busy", ["--hooks", "--reports-stops"]),
    await spawnToy(crew, "idle", ["--hooks"]),
  ];
  await crew.mu(["agent", "send", "busy", `HOLD ${crew.root}/never`]);
  const gate = await startEndlessGate(project);
  const refusal = gate.landing.catch((error) => error.message);

  expect(await crew.mu("pause")).toEqual({ changed: true, interrupted: ["busy"], stillBusy: [] });

  expect(await refusal).toContain("PausedError");
  await expect.poll(() => findProcess(gate.pid)).toBeUndefined();
  expect(await crew.mu("agent send idle Hello")).toMatchObject({ outcome: "queued", reason: "paused" });
  for (const verb of ["land", "dispatch next"]) expect((await crew.error(verb)).error).toBe("PausedError");
  expect(await crew.mu("state")).toMatchObject({
    isPaused: true,
    attention: [{ kind: "paused", command: "mu resume" }],
  });
  expect((await crew.run("run --once")).exitCode).toBe(7);
  expect([idle.prompts(), await landedFiles(project)]).toEqual([[], []]);

  expect(await crew.mu("resume")).toMatchObject({ wasPaused: true });

  await expect.poll(idle.prompts).toEqual(["Hello"]);
  await expect.poll(() => busy.prompts().slice(1)).toEqual([expect.stringContaining("Go on from where you were")]);
  expect((await project.land()).outcomes).toEqual(["done landed"]);
});

test("a run waits out a pause, and then finishes with no attempt used", async ({ start, bare: crew }) => {
  await start("git");
  await crew.mu("pause");
  const running = startRun(crew, writePlan(crew, { a: ["touch a"] }));
  let told = "";
  running.stderr.on("data", (chunk) => {
    told += chunk;
  });
  await expect.poll(() => told).toContain("The crew is paused: mu resume");
  expect((await crew.mu("agent list")).count).toBe(0);

  await crew.mu("resume");

  expect(await finishRun(running)).toMatchObject({ exitCode: 0, landed: ["a"] });
});

// The scripted agent takes no key during a command, and the toy stops on Escape.
test.concurrent.for([
  ["is interrupted", true],
  ["is ended if it does not stop, and its work is saved", false],
])("an agent that is busy past --task-timeout %s", async ([, hasStopped], { start, bare: crew, expect }) => {
  await start("git");
  const toy = toyProgram(crew, "toy", "--hooks", "--reports-stops");
  const plan = writePlan(crew, { a: [`touch half; exec tail -f /dev/null\nHOLD ${crew.root}/never`] });
  const command = hasStopped ? toy.command : SCRIPTED;

  const summary = await finishRun(
    startRun(crew, plan, "--command", command, "--task-timeout", "1s", "--attempts", "1"),
  );

  expect(summary.failed).toMatchObject([{ name: "a", attempts: 1, reason: expect.stringContaining("--task-timeout") }]);
  expect(await eventsOf(crew, "agent.timed_out")).toMatchObject([{ data: { hasStopped } }]);
  expect(await eventsOf(crew, "agent.died")).toEqual([]);
  if (!hasStopped) expect(await crew.text("diff a --stat")).toContain("half");
});
