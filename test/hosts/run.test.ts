import { expect } from "vitest";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { test } from "./support";

const startRun = (crew, ...args) => crew.run(["run", "--json", "--command", "scripted-agent", ...args]);

/** On a host it writes a file, says so, and waits for the word to go on. Here it is done at once. */
const WAITS_ON_A_HOST = "echo $USER > a; [ ! -e /rig ] || { touch ~/begun; until [ -e ~/go ]; do sleep 0.1; done; }";

const typesOf = async (crew) => (await crew.mu("log -n 0")).items.map(({ type }) => type);

async function hasBegun(crew, host) {
  await expect.poll(() => host.read("begun")).toBe("");
  await expect.poll(() => typesOf(crew)).toContain("message.delivered");
}

test("a host that cannot be used is an error, and nothing starts in its place", async ({ crew, hosts }) => {
  await hosts.start("big");
  const plan = writePlan(crew, { a: ["touch a"] });

  for (const [setting, words] of [
    [["--crew", ":1,@nowhere"], "nowhere cannot be reached"],
    [["--crew", ":1", "--fallback", "codex@big"], "The log-in shell of big finds no codex"],
    [["--fallback", "", "--gate", "true", "--gate-host", "nowhere"], "nowhere cannot be reached"],
  ])
    expect(await startRun(crew, plan, ...setting)).toMatchObject({
      exitCode: 5,
      stderr: expect.stringContaining(words),
    });
  expect(await typesOf(crew)).not.toContain("agent.spawned");
});

test("a run waits for a line that is down, and so does one that takes it up", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  const first = startRun(crew, writePlan(crew, { a: [WAITS_ON_A_HOST] }), "--crew", "@big");
  await hasBegun(crew, big);

  await big.cut();
  await expect.poll(async () => (await crew.mu("state")).attention).toMatchObject([{ line: { host: "big" } }]);
  expect(await crew.text("agent list")).toMatch(/worker-1 +\S+ +big +unreachable/);
  expect((await crew.run("doctor")).stdout).toContain("fix: mu doctor --host big");
  first.kill("SIGKILL");
  await first;
  const second = startRun(crew);
  await expect.poll(() => eventsOf(crew, "crew.run_started")).toHaveLength(2);
  big.write("go", "");
  await big.restore();

  expect(await finishRun(second)).toMatchObject({
    exitCode: 0,
    landed: ["a"],
    stderr: expect.stringContaining("The run waits for it"),
  });
  expect(await eventsOf(crew, "task.dispatched")).toHaveLength(1);
});

test("the task of a host that stays down goes to another, and its late work is saved", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  const plan = writePlan(crew, { a: [WAITS_ON_A_HOST] });
  const running = startRun(crew, plan, "--crew=@big", "--fallback=:1", "--attempts=1", "--notify=cat >> ../told");
  await hasBegun(crew, big);

  await big.cut();
  await crew.mu("workstream set --host-timeout 0.5");

  expect(await finishRun(running)).toMatchObject({
    exitCode: 0,
    landed: ["a"],
    stderr: expect.stringContaining("Left on big, which cannot be reached: worker-1"),
  });
  await expect.poll(() => crew.read("../told")).toContain("host.timed_out");
  const landed = await crew.git("rev-parse", "HEAD");
  await big.restore();
  await crew.run("doctor --host big");
  const submissions = async () => (await crew.mu("task show a")).submissions.map(({ agentName }) => agentName);
  await expect.poll(submissions).toContain("worker-1");
  big.write("go", "");
  const notice = ["sql", "SELECT id FROM messages WHERE text LIKE '%Stop work on task a%' AND state != 'queued'"];
  await expect.poll(() => crew.mu(notice)).toHaveLength(1);
  expect(await finishRun(startRun(crew))).toMatchObject({ exitCode: 0, landed: [] });
  expect([await crew.git("rev-parse", "HEAD"), (await crew.mu("agent list")).items]).toEqual([landed, []]);
});

test("with nobody else, the run ends and names the host", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  const running = startRun(crew, writePlan(crew, { a: [WAITS_ON_A_HOST] }), "--crew", "@big");
  await hasBegun(crew, big);

  await big.cut();
  await crew.mu("workstream set --host-timeout 0.5");

  const summary = await finishRun(running);
  expect(summary).toMatchObject({ exitCode: 7, attention: [{ name: "big", command: "mu doctor --host big" }] });
  expect(await crew.mu(["sql", "SELECT status, attempts FROM tasks"])).toEqual([{ status: "OPEN", attempts: 0 }]);
});

test("a start that meets a broken line, and a reboot, cost the task nothing", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  big.cutAt("before", "tmux *new-session*");
  const running = startRun(crew, writePlan(crew, { a: [WAITS_ON_A_HOST] }), "--crew", "@big", "--attempts", "1");
  await expect.poll(() => typesOf(crew)).toContain("host.lost");
  await big.restore();
  await hasBegun(crew, big);

  await big.cut();
  await big.reboot();
  big.write("go", "");
  await big.restore();

  const summary = await finishRun(running);
  expect(summary).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect(summary.stderr).not.toContain("more times");
});

test("a reviewer on a host judges work that was done here", async ({ crew, hosts }) => {
  await hosts.start("big");
  const plan = writePlan(crew, { a: ["touch a\nREVIEW: test -e a -a -e /rig"] });

  expect(await finishRun(startRun(crew, plan, "--reviewer", "@big"))).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect(await eventsOf(crew, "review.approved")).toHaveLength(1);
});

test("resume says that it cannot see a host, and brings back its agents after a reboot", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  await crew.mu("agent spawn w --host big --command scripted-agent");
  await big.cut();
  await expect.poll(() => typesOf(crew)).toContain("host.lost");
  await big.reboot();

  expect((await crew.run("resume")).stderr).toContain("Its agents may or may not be alive");
  await big.restore();
  expect((await crew.mu("resume")).items).toMatchObject([{ agent: { name: "w", host: "big" } }]);
});
