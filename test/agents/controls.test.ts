import { expect } from "vitest";
import { test } from "../support/crew";
import { spawnToy, toyProgram } from "../support/toy";

test("keys reach one pane alone, and a word that is no key presses none", async ({ crew }) => {
  const [toy, other] = [
    await spawnToy(crew, "w", ["--menu"], ["--tab", "t"]),
    await spawnToy(crew, "x", ["--menu"], ["--tab", "t"]),
  ];
  await crew.tmux("set-option", "-w", "-t", toy.paneId, "synchronize-panes", "on");

  expect((await crew.error("agent keys w 1 Entr")).exitCode).toBe(2);
  await crew.mu(["agent", "keys", "w", "2", ";", "C-u", "Enter"]);

  await expect.poll(() => toy.entries().map(({ menuKey }) => menuKey)).toEqual(["2", ";", "\x15", "\r"]);
  expect(other.entries()).toEqual([]);
});

test("a restart on another CLI briefs it on the task in hand, and one that fails leaves the old CLI", async ({
  crew,
}) => {
  const next = toyProgram(crew, "next", "--hooks");
  Object.assign(crew.env, { MU_NEXT_COMMAND: next.command, MU_BROKEN_COMMAND: "false" });
  await crew.spawn("w", "--workspace");
  await crew.mu("task add a --title 'Write the parser'");
  await crew.mu("task claim a --for w");

  expect((await crew.error("agent restart w --cli cladue")).message).toContain("claude");
  expect(await crew.status("w")).not.toBe("terminated");
  expect((await crew.error("agent restart w --cli broken")).error).toBe("AgentDiedOnSpawnError");
  expect((await crew.agent("w")).cli).toBe("sh");
  const restart = await crew.mu("agent restart w --cli next");

  expect(restart).toMatchObject({ agent: { cli: "next", tasks: ["a"] }, conversation: "fresh" });
  await expect.poll(() => next.prompts()).toEqual([expect.stringMatching(/Another agent began.*Write the parser/s)]);
});

test("roles are listed from the project and from each CLI's own folder, with no workstream", async ({ bare }) => {
  await bare.makeRepository();
  bare.write(".agents/roles/scout.md", "---\ndescription: Finds things: fast\ntools: Read\n---\nLook");
  bare.write(".agents/roles/README.md", "Our roles");
  bare.write(".agents/roles/torn.md", "---\ntools: [\n---\n");
  bare.write("../home/.pi/agent/agents/scout.md", "Hidden by the project's");
  bare.write("../home/.pi/agent/agents/planner.md", "Plan");
  bare.write("../work/agents/file.md", "---\nname: reviewer\nmodel: sonnet\n---\n");

  const { stdout, stderr } = await bare.run("role list --json", { env: { CLAUDE_CONFIG_DIR: `${bare.root}/work` } });

  expect(JSON.parse(stdout).items).toMatchObject([
    { name: "full-access", mayEdit: true },
    { name: "read-only", mayEdit: false },
    { name: "scout", description: "Finds things: fast", mayEdit: false },
    { name: "reviewer", model: "sonnet" },
    { name: "planner" },
  ]);
  expect(stderr).toContain("torn.md cannot be read");
});

test("the lead and an asked agent take a role, and a project's role says what it sets", async ({ crew }) => {
  const toy = toyProgram(crew, "toy", "--hooks");
  crew.env.MU_TOY_COMMAND = toy.command;
  crew.write(".agents/roles/scout.md", "---\ncli: toy\nargs: --quick\nenv:\n  PROFILE: hidden\n---\n");

  const { stderr } = await crew.run("lead --role scout");
  await crew.mu("agent ask s Hello --spawn --role scout");

  expect(stderr).toContain("sets the arguments --quick, and the variables PROFILE");
  expect((await crew.mu("agent list")).items).toMatchObject([
    { name: "lead", cli: "toy", role: "scout" },
    { name: "s", cli: "toy", role: "scout" },
  ]);
  expect((await crew.error("agent ask s Hello --model other")).exitCode).toBe(2);
});
