import Database from "better-sqlite3";
import { expect } from "vitest";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { AGENT, briefsOn, chainOf, expectEachOnce, notesOf, promptsOn, startRun, test, waitFor } from "./support";

test("while the line is down, an agent works on, its hooks return, and its calls and prompts wait", async ({
  crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  await crew.mu("task add a --title A");
  await crew.spawn("far", "--host", "big", "--command", AGENT);
  const script = `${waitFor("go")}; mu hook prompt; echo $? > ~/hooked; mu task note a Begun; echo $? > ~/noted`;
  await crew.mu(["agent", "send", "far", `RUN: ${script}`, "--wait"]);

  await big.cut();
  await expect.poll(() => crew.status("far")).toBe("unreachable");
  big.write("go", "");

  await expect.poll(() => big.read("hooked")).toBe("0\n");
  expect(await crew.mu("agent send far Later")).toMatchObject({ outcome: "queued" });
  expect([big.read("noted"), await notesOf(crew, "a")]).toEqual([undefined, []]);

  // No command of mu's runs from here until the prompt has come.
  await big.restore();

  await expect.poll(() => promptsOn(big)).toEqual([`RUN: ${script}`, "Later"]);
  expect([big.read("noted"), await notesOf(crew, "a")]).toEqual(["0\n", ["Begun"]]);
  await expect.poll(() => crew.status("far")).toBe("needs_input");
  for (const type of ["host.lost", "host.back"])
    await expect.poll(() => eventsOf(crew, type)).toMatchObject([{ data: { host: "big" } }]);
});

test("a line that comes back while the database cannot be written is recorded once it can", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  await crew.spawn("far", "--host", "big", "--command", AGENT);
  const alter = (sql) => new Database(`${crew.state}/muster.db`).exec(sql).close();
  await big.cut();
  await expect.poll(() => eventsOf(crew, "host.lost")).toHaveLength(1);

  alter("CREATE TRIGGER refusal BEFORE INSERT ON hosts BEGIN SELECT raise(FAIL, 'No room'); END");
  await big.restore();
  await expect.poll(() => crew.status("far")).toBe("needs_input");
  expect(await eventsOf(crew, "host.back")).toEqual([]);
  alter("DROP TRIGGER refusal");

  await expect.poll(() => eventsOf(crew, "host.back")).toHaveLength(1);
  expect((await crew.mu("state")).attention).toEqual([]);
});

test("a host that stays away has its task given to another, and its late work is saved and does not land", async ({
  crew,
  hosts,
}) => {
  const [big, small] = await Promise.all([hosts.start("big"), hosts.start("small")]);
  // Whichever host begins it first is the one that is cut off. The other task keeps the run going.
  const plan = writePlan(crew, {
    a: [`touch ~/begun; ${waitFor("go")}; uname -n >> a; touch ~/written`],
    b: [`touch ~/last; ${waitFor("end")}; touch b`, { blockedBy: ["a"] }],
  });
  const running = startRun(crew, plan, "@big,@small", "--host-timeout", "1");
  await expect.poll(() => big.read("begun") ?? small.read("begun")).toBe("");
  const [away, other] = big.read("begun") === "" ? [big, small] : [small, big];

  await away.cut();
  for (const host of [away, other]) host.write("go", "");
  await expect.poll(() => [away.read("written"), other.read("last")]).toEqual(["", ""]);
  await away.restore();

  const saved = () => crew.sh("git for-each-ref --format='%(refname):a' refs/muster | xargs -n1 git show; true");
  await expect.poll(saved).toContain(away.name);
  other.write("end", "");
  const summary = await finishRun(running);
  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["a", "b"] });
  await crew.mu("land");
  expect(crew.read("a")).toBe(`${other.name}\n`);
  expect(await eventsOf(crew, "work.landed")).toHaveLength(2);
  await crew.mu("workstream destroy --yes");
  expect(await saved()).toContain(away.name);
});

// How little they are delayed is in the benchmark.
test("a silent host stops no local verb and no other host's agent, and is not taken for dead", async ({
  crew,
  hosts,
}) => {
  const [big, mute] = await Promise.all([hosts.start("big"), hosts.start("mute")]);
  await crew.spawn("quiet", "--host", "mute", "--command", AGENT, "--role", "read-only");
  const tasks = chainOf(["true", "true"]);

  await mute.cut("silent");

  await expectEachOnce(crew, await finishRun(startRun(crew, writePlan(crew, tasks), "@big")), tasks);
  expect(briefsOn(big)).toEqual(Object.keys(tasks));
  await expect.poll(() => crew.status("quiet")).toBe("unreachable");
  await mute.restore();
  await expect.poll(() => crew.status("quiet")).toBe("needs_input");
  expect(await eventsOf(crew, "agent.died")).toEqual([]);
});
