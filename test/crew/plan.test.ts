import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { extractPlan } from "../../src/planner/extract";
import { MU, ROOT, test } from "../support/crew";
import { finishRun, startRun } from "../support/plans";
import { toyProgram } from "../support/toy";

const PLAN = `# Shop

Prices are in cents.

## Schema

files: schema

RUN: touch schema

## API

after: Schema
files: api

RUN: cp schema api
`;
const DANGLING = PLAN.replace("after: Schema", "after: Database");
const CYCLE = PLAN.replace("files: schema", "after: API");

const fenced = (text, marks = "```") => `${marks}markdown\n${text}${marks}\n`;

/** Makes the default agent CLI a toy that gives these answers in turn. */
function plannerSaying(crew, answers, ...habits) {
  const file = crew.write("../answers.json", JSON.stringify(answers));
  const toy = toyProgram(crew, "planner", "--hooks", "--answers", file, ...habits);
  Object.assign(crew.env, { MU_CLI: "toy", MU_TOY_COMMAND: toy.command });
  return toy;
}

/** Starts mu plan, and returns once the planner is busy. It stays so until `release` is called. */
async function startHeld(crew, answers) {
  const toy = plannerSaying(crew, answers);
  const running = crew.run(["plan", "--json", `A shop\nHOLD ${crew.root}/go`]);
  await expect.poll(toy.prompts).toHaveLength(1);
  return { running, release: () => crew.write("../go", "") };
}

async function expectNoPlanner(crew) {
  expect((await crew.exec("tmux", ["-L", "test", "ls"])).stdout).not.toContain("mu-plan-");
  expect(readdirSync(join(crew.state, "planners"))).toEqual([]);
}

const draftIn = (crew, message) => crew.read(/\/\S+\/drafts\/\S+\.md/.exec(message)[0]);

test("with no workstream, a goal becomes a plan that runs, and nothing else is left", async ({ bare }) => {
  await bare.makeRepository();
  const toy = plannerSaying(bare, [`Here is the plan:\n\n${fenced(PLAN)}\nShall I start?`]);

  const printed = await bare.text("plan Build a shop");

  expect(toy.prompts()).toEqual([expect.stringContaining("Build a shop")]);
  expect(bare.read("plan.md")).toBe(PLAN);
  expect(printed).toMatch(/schema.*api.*Wrote plan.md.*mu run plan.md/s);
  expect((await bare.mu("workstream list")).items).toEqual([]);
  expect(await bare.git("status", "--porcelain")).toBe("?? plan.md");
  await expectNoPlanner(bare);
  expect(await finishRun(startRun(bare, "plan.md"))).toMatchObject({ exitCode: 0, landed: ["schema", "api"] });
});

test("a document is planned with the workstream's gate and facts, and faults are sent back", async ({ crew }) => {
  await crew.mu("workstream set --gate 'make check'");
  await crew.mu("memory add 'Use tabs'");
  crew.write("idea.txt", "We want a shop.");
  const toy = plannerSaying(crew, [DANGLING, CYCLE, PLAN]);

  const written = await crew.mu("plan --file idea.txt --out shop.md");

  expect(written).toMatchObject({ path: join(crew.repo, "shop.md"), corrections: 2, format: "markdown", width: 1 });
  expect(written.tasks).toMatchObject([{ name: "schema" }, { name: "api", blockedBy: ["schema"] }]);
  expect(toy.prompts()).toEqual([
    expect.stringMatching(/idea\.txt.*We want a shop\..*Use tabs.*make check/s),
    expect.stringMatching(/line \d+.*Database/),
    expect.stringContaining("cycle"),
  ]);
  expect((await crew.mu("task list")).items).toEqual([]);
  expect((await crew.mu("agent list")).items).toEqual([]);
});

test("another tool's format is sent back, and a task with no files gets a warning", async ({ bare }) => {
  const toy = plannerSaying(bare, ["## Phase 1: Setup\n\n- [ ] T001 Add the schema\n", `${PLAN}\n## Overview\n`]);

  const { warnings } = await bare.mu("plan A shop");

  expect(toy.prompts()[1]).toContain("It reads as a speckit plan");
  expect(warnings).toEqual([expect.stringMatching(/no files.*: Overview$/)]);
});

test("a third faulty answer is kept, and is not written as the plan", async ({ bare }) => {
  const toy = plannerSaying(bare, ["What kind of shop?", CYCLE, DANGLING, PLAN]);

  const { error, message } = await bare.error("plan A shop");

  expect(error).toBe("NoAnswerError");
  expect(toy.prompts()).toHaveLength(3);
  expect(toy.prompts()[1]).toContain("no tasks");
  expect(draftIn(bare, message)).toBe(DANGLING);
  expect(bare.read("plan.md")).toBeUndefined();
  await expectNoPlanner(bare);
});

test("bad input is refused before an agent starts, and only --force overwrites", async ({ bare }) => {
  const toy = plannerSaying(bare, [PLAN]);
  bare.write("plan.md", "Mine");

  expect(await bare.error("plan A shop")).toMatchObject({ error: "FileExistsError", exitCode: 4 });
  for (const words of ["", "' ' --force", "A --file plan.md", "--file gone.md", "A --out .", "A --out gone/plan.md"])
    expect((await bare.error(`plan ${words}`)).error, words).toBe("UsageError");
  expect((await bare.error("plan A shop --out plan.json")).message).toContain("would not be read as Markdown");
  expect(toy.prompts()).toEqual([]);
  expect(bare.read("plan.md")).toBe("Mine");

  await bare.mu("plan A shop --force");

  expect(bare.read("plan.md")).toBe(PLAN);
});

test("a file that is made while the planner works is kept, and so is the plan", async ({ crew }) => {
  const { running, release } = await startHeld(crew, [PLAN]);
  await crew.mu("task add --title Meanwhile");
  crew.write("plan.md", "Mine");

  release();
  const { exitCode, stderr } = await running;

  expect(exitCode).toBe(4);
  expect(crew.read("plan.md")).toBe("Mine");
  expect(draftIn(crew, stderr)).toBe(PLAN);
});

test("Ctrl-C ends the planner", async ({ bare }) => {
  const { running } = await startHeld(bare, [PLAN]);

  running.kill("SIGINT");

  expect((await running).exitCode).toBe(130);
  await expectNoPlanner(bare);
});

test("the planner of a killed mu plan is ended by the next", async ({ bare }) => {
  const { running } = await startHeld(bare, [PLAN]);
  running.kill("SIGKILL");
  await running;

  await bare.mu("plan A shop");

  await expectNoPlanner(bare);
});

test("a planner that shows a dialog, does not start or takes too long is an error, and is ended", async ({ bare }) => {
  plannerSaying(bare, [PLAN], "--menu");
  expect(await bare.error("plan A shop")).toMatchObject({
    error: "StalledError",
    message: expect.stringContaining("A new version is out"),
  });
  await expectNoPlanner(bare);

  expect((await bare.error("plan A shop --cli false")).error).toBe("AgentDiedOnSpawnError");
  await expectNoPlanner(bare);

  plannerSaying(bare, [PLAN]);
  expect((await bare.error(["plan", "--timeout", "0.5", "HOLD /never"])).error).toBe("TimeoutError");
  await expectNoPlanner(bare);
});

test("on a terminal a dialog waits, and the command that is shown reaches the planner", async ({ crew }) => {
  const toy = plannerSaying(crew, [PLAN], "--menu");
  const variables = ["MU_CLI", "MU_TOY_COMMAND"].flatMap((name) => ["-e", `${name}=${crew.env[name]}`]);
  await crew.tmux(
    "new-session",
    "-d",
    "-s",
    "person",
    "-c",
    crew.repo,
    ...variables,
    process.execPath,
    MU,
    "plan",
    "A",
  );
  const screen = () => crew.tmux("capture-pane", "-p", "-J", "-t", "=person:");
  await expect.poll(screen).toContain("From another terminal");
  const [, stateDir, name] = /MU_STATE_DIR=(\S+) mu agent \w+ planner -w (\S+)/.exec(await screen());

  const { agent } = await crew.mu(`agent show planner -w ${name}`, { env: { MU_STATE_DIR: stateDir } });
  expect(agent).toMatchObject({ status: "needs_permission", role: "read-only" });
  await crew.tmux("send-keys", "-t", agent.paneId, "Enter");

  await expect.poll(() => crew.read("plan.md")).toBe(PLAN);
  expect(toy.prompts()).toHaveLength(1);
});

test("the SDK writes a plan", async ({ crew }) => {
  plannerSaying(crew, [PLAN]);
  const { openMuster } = await import(join(ROOT, "dist", "index.mjs"));
  const mu = await openMuster({ cwd: crew.repo, env: crew.env });

  expect(await mu.plan("A shop", { out: "shop.md" })).toMatchObject({ added: 2, corrections: 0 });
  expect(crew.read("shop.md")).toBe(PLAN);
});

const WITH_CODE = `${PLAN}\n\`\`\`sh\nnpm test\n\`\`\`\n\n## Docs\n\nfiles: docs\n\n\`\`\`\n## Usage\n\`\`\`\n\nThe end.\n`;

test.for([
  ["no fence", WITH_CODE, WITH_CODE],
  ["words before it", `I have looked around.\n\n${PLAN}`, PLAN],
  ["a fence with no language", `\`\`\`\n${PLAN}\`\`\`\nDone.`, PLAN],
  ["a heading before its fence", `## My plan\n\n${fenced(PLAN)}`, PLAN],
  ["code before its fence", `I ran:\n\`\`\`\nls\n\`\`\`\n## My plan\n${fenced(PLAN)}`, PLAN],
  ["code after its fence", `${fenced(PLAN)}Run it:\n\`\`\`sh\nmu run plan.md\n\`\`\``, PLAN],
  ["code in a longer fence", `${fenced(WITH_CODE, "````")}Done.`, WITH_CODE],
  ["code in a fence of the same length", `${fenced(WITH_CODE)}Done.`, WITH_CODE],
  ["a fence that is never closed", `\`\`\`md\n${PLAN}`, PLAN],
  ["a sample of Markdown in a task", `${PLAN}\n${fenced("## Usage\n")}`, `${PLAN}\n${fenced("## Usage\n")}`],
])("the plan is found in an answer with %s", ([, answer, plan]) => {
  expect(extractPlan(answer)).toBe(plan);
});

test("a courier that starts after its state has gone makes none", async ({ bare }) => {
  expect((await bare.error("agent drain plan-1/planner")).error).toBe("WorkstreamNotFoundError");

  expect(readdirSync(bare.root)).not.toContain("state");
});
