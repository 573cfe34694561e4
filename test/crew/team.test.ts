import { expect } from "vitest";
import { eventsOf, finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test } from "../support/projects";
import { spawnToy, toyProgram } from "../support/toy";

const as = (name) => ({ env: { MU_AGENT_NAME: name } });

test("a plan is sent back once and then approved, never by its owner, and the task cannot close before", async ({
  crew,
}) => {
  const toy = await spawnToy(crew, "w", ["--hooks"], ["--workspace"]);
  await crew.mu("task add --title Build --needs-plan");
  await crew.mu("memory add 'Use pnpm'");
  await crew.mu("dispatch build");
  expect(toy.prompts()[0]).toMatch(/- Use pnpm\n.*mu task plan build/s);

  await crew.mu("task plan build 'Rewrite it all'", as("w"));
  expect((await crew.mu("state")).attention).toMatchObject([{ kind: "plan", command: "mu task approve build" }]);
  expect((await crew.error("task approve build", as("w"))).exitCode).toBe(4);
  await crew.mu("task revise build 'Only the parser'");
  expect((await crew.error("task close build --force")).error).toBe("PlanError");
  await crew.mu("task plan build 'Just the parser'", as("w"));
  await crew.mu("task approve build");

  await crew.mu("task close build", as("w"));
  await expect
    .poll(() => toy.prompts().slice(1))
    .toEqual([expect.stringContaining("Only the parser"), expect.stringContaining("is approved")]);
});

test("memory has a stated size, and a fact can be removed", async ({ crew }) => {
  expect((await crew.error(["memory", "add", "x".repeat(1001)])).message).toContain("1000");
  await Promise.all([..."abcdefgh"].map((letter) => crew.mu(["memory", "add", letter.repeat(1000)])));

  expect((await crew.error("memory add more")).message).toContain("8000");
  await crew.mu("memory remove 1");

  expect((await crew.mu("memory list")).count).toBe(7);
});

test("overlapping files warn at the claim, and files outside a task's own are reported at its close", async ({
  start,
  bare: crew,
}) => {
  const path = await (await start("git")).workspace("b");
  await crew.mu("task add one --title One --files 'src/**'");
  await crew.mu("task add two --title Two --files src/a.ts");
  await crew.mu("task claim one", as("a"));

  expect((await crew.run("task claim two", as("b"))).stderr).toContain("one, which a is working on");

  for (const file of ["src/a.ts", "stray.txt"]) crew.write(`${path}/${file}`, "x");
  expect((await crew.mu("task close two", as("b"))).outsideFiles).toEqual(["stray.txt"]);
});

test("a definition as people save it is a profile too, and what cannot be applied is said", async ({ crew }) => {
  const definition =
    "---\nname: reviewer\ndescription: Use it when: the user says: review\n  Example: this\nmodel: sonnet\nhooks: none\ncli: sh\nargs: -i\nenv:\n  PROFILE: ~/work\n---\nBe strict.\n";
  crew.write("../home/.claude/agents/team/Code Reviewer.md", `\uFEFF${definition.replaceAll("\n", "\r\n")}`);

  const { stdout, stderr } = await crew.run("agent spawn r --role reviewer --json");

  expect(JSON.parse(stdout).agent).toMatchObject({ role: "reviewer", cli: "sh" });
  for (const said of ["does not apply: hooks", "instructions", "sonnet"]) expect(stderr).toContain(said);
  expect(await crew.mu(["agent", "ask", "r", "echo $PROFILE"])).toEqual({ answer: `${crew.home}/work` });
  expect((await crew.error("agent spawn x --role reveiwer")).message).toContain("Did you mean reviewer?");
});

test("a run starts an agent for a task's role, lands nothing of a read-only one, and goes on while a plan waits", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--notify", `cat >> ${crew.root}/notified; exit 1`);
  const plan = writePlan(crew, {
    look: ["touch scribble", { role: "read-only" }],
    build: ["touch built", { blockedBy: ["look"] }],
  });
  await crew.mu(["task", "add", "big", "--title", "Big", "--needs-plan", "-d", "RUN: mu task plan big 'My plan'"]);
  const running = startRun(crew, plan);

  await expect.poll(() => project.subjects()).toEqual(["build"]);
  await expect.poll(async () => (await crew.task("big")).plan).toBe("proposed");
  await crew.mu("task approve big");
  await crew.mu("task close big");

  expect(await finishRun(running)).toMatchObject({ exitCode: 0, landed: ["build"] });
  expect([
    crew.read("scribble"),
    (await crew.task("look")).landing,
    await eventsOf(crew, "task.attempt_failed"),
  ]).toEqual([undefined, null, []]);
  await expect
    .poll(() =>
      crew
        .read("../notified")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).type),
    )
    .toEqual(["plan.proposed", "run.finished"]);
  const { tasks, total } = await crew.mu("stats");
  expect([tasks.map(({ attempts }) => attempts), total.tokens]).toEqual([[1, 1, 1], null]);
  expect(tasks[0].seconds).toBeGreaterThan(tasks[2].seconds);
});

test("a lead is taught the verbs, and is told of a close, a question and a death with nobody polling", async ({
  start,
  bare: crew,
}) => {
  // A notifier that lasts as long as the test must hold nothing up.
  await start("git", "--notify", `while [ -e ${crew.root} ]; do sleep 1; done`);
  const lead = toyProgram(crew, "lead", "--hooks");
  await crew.mu("lead Ship it --cli toy", { env: { MU_TOY_COMMAND: lead.command } });
  expect(lead.prompts()[0]).toMatch(/mu run --once.*Your goal: Ship it/s);
  const [, doomed] = await Promise.all(
    ["a", "b"].map((name) => crew.spawn(name, "--workspace", "--command", SCRIPTED)),
  );
  await crew.mu(["task", "add", "one", "--title", "One", "-d", "RUN: mu ask Really? --timeout 0.1; true"]);
  await crew.mu("task add two --title Two");
  await crew.mu("task claim two --for b");

  await crew.mu("dispatch one");
  await expect
    .poll(() => lead.prompts().slice(1))
    .toEqual([expect.stringMatching(/mu reply \d.*Really\?/s), expect.stringContaining("a: Closed one")]);
  await crew.tmux("kill-pane", "-t", doomed.paneId);

  await expect.poll(() => lead.prompts().at(-1)).toContain("Reopened two");
});
