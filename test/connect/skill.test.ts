import { expect } from "vitest";
import { parse } from "yaml";
import { test } from "../support/crew";
import { blocksOf, putOnPath, readDoc } from "../support/docs";
import { SCRIPTED } from "../support/plans";

const SKILL = readDoc("skills/mu/SKILL.md");

test("the skill is in the Agent Skills format, and is installed where each CLI looks", async ({ crew }) => {
  expect(parse(SKILL.split("---\n")[1])).toEqual({ name: "mu", description: expect.stringMatching(/^.{1,1024}$/) });
  expect(SKILL.split("\n").length).toBeLessThan(150);
  crew.write(".agents/skills/mu/SKILL.md", "My own");

  await crew.mu("skill install");
  await crew.mu("skill install --cli claude --global", { env: { CLAUDE_CONFIG_DIR: `${crew.home}/moved` } });

  for (const folder of [".claude", ".agents", "../home/moved"])
    expect(crew.read(`${folder}/skills/mu/SKILL.md`)).toBe(SKILL);
  expect(crew.read(".agents/skills/mu/SKILL.md.old")).toBe("My own");
  expect(await crew.mu("skill install")).toMatchObject({ changed: false });
});

test("every block of the skill runs as typed, the lead's around the worker's", async ({ bare }) => {
  const blocks = blocksOf(SKILL);
  const worker = bare.write("../worker.sh", `set -e\necho 30 > design.md\n${blocks.pop()}`);
  // The agent follows the skill for its first task, and does the second at once.
  const brief = `mu task update design -d 'RUN: sh ${worker}'; mu task update build -d 'RUN: mkdir src; echo 1 > src/auth'`;
  bare.write("package.json", JSON.stringify({ scripts: { test: "test -f design.md" } }));
  await bare.makeRepository();
  putOnPath(bare);
  const env = { MU_CLI: "scripted", MU_SCRIPTED_COMMAND: SCRIPTED };

  const output = await bare.sh(["set -e", blocks[0], brief, ...blocks.slice(1)].join("\n"), {
    env,
  });

  expect(output).toMatch(/How long does a session last\?.*design: landed.*Landed: build.*Destroyed auth/s);
  expect([bare.read("design.md"), bare.read("src/auth")]).toEqual(["30\n", "1\n"]);
});

test("the skill's table leads through a dead worker and a failed gate", async ({ crew }) => {
  await crew.mu("workstream set --gate 'grep right work'");
  const script = `if [ ! -f work ]; then echo wrong > work; mu ask Ready?; elif grep -q "gate faile[d]"; then echo right > work; fi`;
  await crew.mu(["task", "add", "-t", "Work", "-d", `RUN: ${script}`]);
  const { paneId } = await crew.spawn("worker-1", "--workspace", "--command", SCRIPTED);
  const wait = "task wait work --or-message --on-stall exit";
  await crew.mu("dispatch work --to worker-1");
  expect(await crew.text(wait)).toMatch(/mu inbox/);
  await crew.mu("inbox");

  await crew.tmux("kill-pane", "-t", paneId);
  expect(await crew.error(wait)).toMatchObject({
    exitCode: 6,
    nextSteps: expect.arrayContaining([expect.objectContaining({ command: "mu resume" })]),
  });
  expect(await crew.text("resume")).toContain("mu dispatch work");
  await crew.mu("dispatch work");
  expect(await crew.text(wait)).toMatch(/mu land work/);

  expect(await crew.run("land work")).toMatchObject({
    exitCode: 4,
    stdout: expect.stringContaining("mu dispatch work"),
  });
  await crew.mu("agent wait worker-1");
  await crew.mu("dispatch work");
  await crew.mu(wait);
  await crew.mu("land work");
  expect(crew.read("work")).toBe("right\n");
});
