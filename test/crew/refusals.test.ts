import { expect } from "vitest";
import { test } from "../support/crew";
import { eventsOf, finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";

const TOMORROW = Math.floor(Date.now() / 1000) + 86_400;
const waitFor = (crew, type, count = 1) =>
  expect.poll(async () => (await eventsOf(crew, type)).length).toBeGreaterThanOrEqual(count);

/** A script that does half of its work and is refused, and does the rest when it finds that half. */
const refusedOnce = (trouble) => `if test -e half; then touch whole; else touch half; echo TROUBLE: ${trouble}; fi`;

/** Two CLIs, `one` and `two`, which a script tells apart by `$CLI`. */
const TWO_CLIS = { MU_ONE_COMMAND: `env CLI=one ${SCRIPTED}`, MU_TWO_COMMAND: `env CLI=two ${SCRIPTED}` };

test("a hook's trouble shows on each agent of its account, until a turn ends well", async ({ crew }) => {
  await Promise.all([
    crew.spawn("a", "--command", SCRIPTED),
    crew.spawn("b", "--command", SCRIPTED),
    crew.spawn("profile", "--command", SCRIPTED, "--env", "KEY=other"),
  ]);
  const hook = (words) => crew.mu(`hook idle ${words}`, { env: { MU_AGENT_NAME: "a" } });
  const troubles = async () => (await crew.mu("agent list")).items.map(({ trouble }) => trouble);

  await hook("--error context");
  expect(await troubles()).toEqual([{ kind: "context", message: "The context is full", resetsAt: null }, null, null]);

  await hook(`--error limit --text 'Come back tomorrow' --resets-at ${TOMORROW}`);
  await hook("");
  const limit = { kind: "limit", message: "Come back tomorrow", resetsAt: new Date(TOMORROW * 1000).toISOString() };
  expect(await troubles()).toEqual([limit, limit, null]);
  expect(await crew.text("state")).toMatch(/is at its limit, until .*Come back tomorrow\n.*mu resume --end-rests/);
  expect(await crew.text("agent show b")).toMatch(/trouble: +limit until /);

  await crew.mu("agent ask b Hello");
  expect(await troubles()).toEqual([null, null, null]);

  for (const words of ["prompt --error api", "idle --resets-at 5", `idle --error limit --resets-at ${TOMORROW}000`])
    expect(await crew.error(`hook ${words}`)).toMatchObject({ error: "UsageError" });
});

test("at a limit a task goes to the fallback with its work, and uses no attempt", async ({ crew }) => {
  const script = `echo $CLI >> by; test $CLI = two || echo TROUBLE: limit ${TOMORROW}`;
  const plan = writePlan(crew, { a: [script], b: [script, { blockedBy: ["a"] }] });

  const summary = await finishRun(
    crew.run(["run", plan, "--json", "--crew", "one", "--fallback", "two", "--attempts", "1"], { env: TWO_CLIS }),
  );

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a", "b"] });
  expect(crew.read("by")).toBe("one\ntwo\ntwo\n");
  expect(await crew.mu("state")).toMatchObject({
    rests: [{ account: "one", kind: "limit" }],
    agents: [],
    workspaces: [],
  });
});

test("a waiting run takes up a new fallback, and a person's own agent loses its task but stays", async ({ crew }) => {
  Object.assign(crew.env, TWO_CLIS);
  await crew.spawn("mine", "--cli", "one", "--workspace");
  const plan = writePlan(crew, { a: [`echo $CLI >> by; test $CLI = two || echo TROUBLE: limit ${TOMORROW}`] });
  const running = crew.run(["run", plan, "--json", "--cli", "one", "-n", "1"]);
  await waitFor(crew, "account.limited");

  await crew.mu("workstream set --fallback two");

  expect(await finishRun(running)).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect(crew.read("by")).toBe("one\ntwo\n");
  expect(await crew.agent("mine")).toMatchObject({ tasks: [], trouble: { kind: "limit" } });
});

test("a fallback that cannot start is refused before anything runs", async ({ crew }) => {
  const plan = writePlan(crew, { a: ["true"] });
  const { message } = await crew.error(["run", plan, "--command", SCRIPTED, "--fallback", "no-such-program"]);
  expect(message).toContain("The fallback no-such-program is no known CLI");
});

test("with nobody else a run waits, even once killed and started again, until a person ends the rest", async ({
  crew,
}) => {
  const first = startRun(crew, writePlan(crew, { a: [refusedOnce(`limit ${TOMORROW}`)] }), "--attempts", "1");
  await waitFor(crew, "account.limited");
  first.kill("SIGKILL");
  await first;

  const second = startRun(crew);
  let said = "";
  second.stderr.on("data", (chunk) => {
    said += chunk;
  });
  await expect.poll(() => said).toMatch(/Waiting until .*mu resume --end-rests/);
  expect(await eventsOf(crew, "task.retried")).toEqual([]);
  expect((await crew.mu("resume --end-rests")).endedRests).toHaveLength(1);

  expect(await finishRun(second)).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect(await eventsOf(crew, "agent.spawned")).toHaveLength(1);
});

test.for([
  ["a reset time", "limit $(($(date +%s) + 2))"],
  ["none", "limit"],
])("after a limit with %s, the run goes on by itself", async ([, trouble], { crew }) => {
  const summary = await finishRun(startRun(crew, writePlan(crew, { a: [refusedOnce(trouble)] }), "--attempts", "1"));

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a"] });
  const [[limited], retries] = [await eventsOf(crew, "account.limited"), await eventsOf(crew, "task.retried")];
  expect(retries.map(({ createdAt }) => createdAt > (limited.data.resetsAt ?? limited.createdAt))).toEqual([true]);
});

test("a refused log-in ends the run with exit 7, and the next run tries again with its own variables", async ({
  crew,
}) => {
  const plan = writePlan(crew, { a: ['echo "$KEY" >> keys; test "$KEY" = new || echo TROUBLE: auth'] });
  const run = (KEY) =>
    finishRun(crew.run(["run", plan, "--json", "--command", SCRIPTED, "--attempts", "1"], { env: { KEY } }));

  const summary = await run("old");

  expect(summary).toMatchObject({
    exitCode: 7,
    failed: [],
    attention: [{ trouble: { kind: "auth" }, command: expect.stringMatching(/^mu run /) }],
  });
  expect(summary.stderr).toContain("needs a log-in or credit");
  expect(await run("new")).toMatchObject({ exitCode: 0, landed: ["a"], attention: [] });
  expect(crew.read("keys")).toBe("old\nnew\n");
});

test.for([
  ["a full context starts a new conversation", "context", 1],
  ["a passing API error is tried again", "api", 0],
])("%s, on the work so far and with no attempt used", async ([, kind, restarts], { crew }) => {
  const summary = await finishRun(startRun(crew, writePlan(crew, { a: [refusedOnce(kind)] }), "--attempts", "1"));

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect([crew.read("half"), crew.read("whole")]).toEqual(["", ""]);
  expect(await eventsOf(crew, "agent.restarted")).toHaveLength(restarts);
});
