import { expect } from "vitest";
import { test } from "../support/crew";
import { SCRIPTED, writePlan } from "../support/plans";
import { spawnToy } from "../support/toy";
import { addTasks, as } from "../tasks/support";

// The flags that no test of a behaviour happens to use.

test("--file gives the text of each verb that takes one", async ({ crew }) => {
  const file = (text) => ["--file", crew.write("../text", text)];
  await addTasks(crew, "a");
  const toy = await spawnToy(crew, "w", [], file("First prompt"));

  await crew.mu(["task", "claim", "a", ...file("Why")], as("ann"));
  await crew.mu(["task", "plan", "a", ...file("How")], as("ann"));
  await crew.mu(["task", "revise", "a", ...file("Not so")]);
  await crew.mu(["task", "close", "a", ...file("Proof")]);
  await crew.mu(["memory", "add", ...file("A fact")]);
  await crew.mu(["agent", "broadcast", ...file("To all")]);
  await crew.mu(["agent", "ask", "w", "--timeout", "2m", ...file("Anything?")]);
  await crew.error(["ask", "--timeout", "0.1", ...file("Which?")], as("ann"));
  const { id } = (await crew.mu("inbox --wait --timeout 1m")).items.find(({ text }) => text === "Which?");
  await crew.mu(["reply", String(id), ...file("That one")]);

  expect((await crew.mu("task notes a")).items.map(({ content }) => content)).toEqual([
    "Claimed: Why",
    "Plan: How",
    "Revise the plan: Not so",
    "Closed: Proof",
  ]);
  expect(toy.prompts()).toEqual(["First prompt", "To all", "Anything?"]);
  expect(await crew.text("inbox", as("ann"))).toContain("That one");
  expect(await crew.mu(["sql", ...file("SELECT text FROM memories")])).toEqual([{ text: "A fact" }]);
  await crew.mu(["hook", "idle", ...file("An answer")], as("w"));
  expect((await crew.mu("agent show w")).evidence.hook.event).toBe("idle");
  const lead = await crew.mu(["lead", "--cli", "x", ...file("A goal")], { env: { MU_X_COMMAND: "cat" } });
  expect(lead.message.outcome).toBe("sent");
  await expect.poll(() => crew.screen("lead")).toContain("Your goal: A goal");
});

test("init, set and run take every setting", async ({ bare }) => {
  await bare.makeRepository();
  await bare.git("branch", "next");
  const plan = writePlan(bare, { a: ["touch a"] });
  const settings = "--target next --permissions auto --gate-timeout 1m --setup true --copy .env --notify true".split(
    " ",
  );
  const outside = { cwd: bare.home };

  const made = await bare.mu("workstream init other --cli pi --crew pi:2 --permissions auto", outside);
  await bare.mu(["run", plan, "--command", SCRIPTED, "--repo", bare.repo, "--max-tokens", "9", ...settings], outside);

  expect(made.workstream).toMatchObject({ cli: "pi", crew: "pi:2", permissions: "auto" });
  expect((await bare.mu("workstream set")).workstream).toMatchObject({
    target: "next",
    permissions: "auto",
    gateTimeout: 60,
    setup: "true",
    copy: [".env"],
    notify: "true",
  });
  expect(await bare.git("ls-tree", "--name-only", "next")).toBe("README.md\na");
  expect((await bare.mu(["workstream", "set", "-w", "other", "--repo", bare.repo])).workstream.repo).toBe(bare.repo);
  expect((await bare.error("workstream set -w other --cli cluade")).message).toContain("Did you mean claude?");
});

test("tasks are imported by format and tag, updated, and listed within limits", async ({ crew }) => {
  const tagged = JSON.stringify({
    master: { tasks: [] },
    api: { tasks: [1, 2].map((id) => ({ id, title: "Route" })) },
  });
  await crew.mu("task import - --format taskmaster --tag api", { input: tagged });

  await crew.mu(`task update api-1 --effort-days 2 --files 'src/**' --check true --needs-plan --file README.md`);
  await crew.mu("archive add old");

  expect(await crew.task("api-1")).toMatchObject({
    effortDays: 2,
    files: ["src/**"],
    check: "true",
    needsPlan: true,
    description: "# Project\n",
  });
  for (const verb of ["undo --list", "search route", "archive search route"])
    expect((await crew.mu(`${verb} --limit 1`)).count).toBe(1);
});

test("agents and workspaces take a back end and a start, and say what a program cannot be given", async ({ crew }) => {
  const first = await crew.git("rev-parse", "HEAD");
  await crew.git("commit", "--allow-empty", "-m", "Second");

  const { stdout, stderr } = await crew.run(
    "agent spawn a --command sh --workspace --backend none --model big --permissions auto --json",
  );
  const pane = await crew.tmux("new-window", "-dP", "-F", "#D", "-t", "=mu-demo:", "cat");

  expect(JSON.parse(stdout).workspace.backend).toBe("none");
  expect(stderr).toContain("does not know how to give sh a model or permissions");
  expect((await crew.mu(`workspace create b --backend git --from ${first}`)).workspace).toMatchObject({
    backend: "git",
    behind: 1,
  });
  expect((await crew.run("agent send a true --fresh")).stderr).toContain("does not know how to clear the context");
  expect((await crew.mu(`agent adopt ${pane} --name c --cli pi`)).agent.cli).toBe("pi");
  expect((await crew.mu("agent wait a c --any")).firing.name).toBe("a");
});
