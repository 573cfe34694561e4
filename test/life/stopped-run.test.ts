import { join } from "node:path";
import { expect } from "vitest";
import { shellLine, wordsOf } from "../../src/base/shell";
import { Store } from "../../src/store/store";
import { ROOT, test } from "../support/crew";
import { finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";

const run = (crew, ...args) => finishRun(crew.run(["run", "--json", ...args]));
const goOn = ({ nextSteps }) => nextSteps.find(({ intent }) => intent === "go on").command;
const hold = (crew) => `touch ${crew.root}/began; until [ -e ${crew.root}/go ]; do sleep 0.05; done`;
const twoTasks = (crew) => writePlan(crew, { a: [`${hold(crew)}; touch a`], b: ["touch b", { blockedBy: ["a"] }] });

/** Leaves a run stopped with the options, and one task that it could not start. No agent is needed for that. */
async function stopIdleRun(crew, ...options) {
  await crew.mu("task add a --title A");
  await crew.mu("task claim a");
  expect((await run(crew, "--timeout", "1ms", "--command", "sh", ...options)).outcome).toBe("timed_out");
}

test.for(["SIGINT", "SIGKILL"])(
  "a --review run that gets %s is taken up with its options",
  async (signal, { crew }) => {
    const first = startRun(crew, twoTasks(crew), "--review");
    await expect.poll(() => crew.read("../began")).toBe("");
    first.kill(signal);
    await first;
    crew.write("../go", "");

    const second = await run(crew);

    expect(second).toMatchObject({ exitCode: 7, landed: [], unlanded: ["a"] });
    expect(second.stderr).toContain("Taking up the stopped run, with its options: --review --command");
    const advice = shellLine(["mu", "run", "--review", "--command", SCRIPTED]);
    expect(goOn(second)).toBe(advice);
    expect((await crew.mu("state")).attention).toContainEqual(expect.objectContaining({ command: advice }));

    await crew.mu("land");
    const third = await run(crew, ...wordsOf(advice).slice(2));
    expect(third).toMatchObject({ exitCode: 7, landed: [], unlanded: ["b"] });
    expect(third.stderr).not.toContain("Taking up");
  },
);

test("--no-review replaces that option alone, and the kept command starts the agents", async ({ crew }) => {
  const plan = writePlan(crew, { a: ["touch a"] });
  const first = await finishRun(startRun(crew, plan, "--review", "--timeout", "1ms"));
  expect([first.outcome, goOn(first)]).toEqual(["timed_out", "mu run"]);
  expect((await crew.error("run --review --no-review")).message).toContain("not both");

  expect(await run(crew, "--no-review")).toMatchObject({ exitCode: 0, landed: ["a"] });
});

test("each option is replaced by itself, a refused run changes none, and a run that ends keeps none", async ({
  crew,
}) => {
  await stopIdleRun(crew, "--review", "-n", "2", "--attempts", "5", "--max-tokens", "9");
  expect((await crew.error("run --attempts 0 --no-review")).error).toBe("UsageError");

  expect(goOn(await run(crew, "--attempts", "1"))).toBe(
    "mu run --review --command sh --agents 2 --attempts 1 --max-tokens 9",
  );
  expect(goOn(await run(crew, "--command", "sh"))).toBe("mu run --command sh");
});

test.for(["--cli", "--crew"])("%s drops a kept command", async (option, { crew }) => {
  await stopIdleRun(crew, "--review");

  expect(goOn(await run(crew, option, "sh"))).toBe("mu run --review");
});

test("a single round takes up a stopped run, and leaves its options for the next", async ({ crew }) => {
  await stopIdleRun(crew, "--review");
  await crew.mu("task defer a");
  await crew.mu("task add b --title B --blocked-by a");

  expect(await run(crew, "--once")).toMatchObject({ exitCode: 7, stderr: expect.stringContaining("--review") });

  expect(goOn(await run(crew))).toBe("mu run --review --command sh");
});

test("a run that ends by an error keeps its options, except a command that cannot start", async ({ crew }) => {
  const plan = writePlan(crew, { a: ["touch a"] });
  const error = await crew.error(["run", plan, "--review", "--command", "no-such-program"]);
  expect(error.error).toBe("AgentDiedOnSpawnError");

  const next = await finishRun(crew.run("run --json --timeout 1ms", { env: { MU_CLI: "sh" } }));
  expect(next.stderr).toContain("with its options: --review. ");
});

test("the tokens that a stopped run used count, until --max-tokens is given again", async ({ crew }) => {
  const plan = writePlan(crew, { a: ["touch a"] });
  await crew.spawn("earlier");
  await finishRun(startRun(crew, plan, "--max-tokens", "100", "--timeout", "1ms"));
  const message = { id: "1", role: "assistant", content: [], usage: { input_tokens: 90, output_tokens: 20 } };
  const entry = { type: "assistant", timestamp: new Date().toISOString(), message };
  const transcript = crew.write("../transcript.jsonl", `${JSON.stringify(entry)}\n`);
  await crew.mu("agent close earlier");
  const store = new Store(join(crew.state, "muster.db"));
  store.run("UPDATE agents SET adapter = 'claude'");
  store.run("INSERT INTO conversations (agent_id, session_id, transcript) SELECT id, 's', ? FROM agents", transcript);
  store.close();

  expect(await run(crew, "--once")).toMatchObject({ exitCode: 7, isOverBudget: true, landed: [] });
  expect(await run(crew, "--max-tokens", "100")).toMatchObject({ exitCode: 0, isOverBudget: false, landed: ["a"] });
});

test("the SDK takes up a stopped run in the same way", async ({ crew }) => {
  await stopIdleRun(crew, "--review");
  const { openMuster } = await import(join(ROOT, "dist", "index.mjs"));
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const mu = await openMuster({ cwd: crew.repo, env: crew.env, settings: { cli: "sh" }, onWarning });

  expect(goOn(await mu.run({ agents: 1, review: undefined }))).toBe("mu run --review --agents 1");
  expect(warnings).toContainEqual(expect.stringContaining("Taking up the stopped run"));
});
