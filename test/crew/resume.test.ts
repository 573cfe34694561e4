import { rmSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";
import { spawnToy } from "../support/toy";

test("after the server ends, two agents come back in their worktrees with their work and tasks", async ({ crew }) => {
  const paths = {};
  for (const name of ["a", "b"]) {
    paths[name] = (await crew.spawn(name, "--workspace", "--env", `WHO=${name}`)).workspace.path;
    crew.write(`${paths[name]}/unsaved`, `work of ${name}`);
    await crew.mu(`task add ${name} --title Task`);
    await crew.mu(`task claim ${name} --for ${name}`);
  }
  await crew.killServer();
  await expect
    .poll(async () => (await crew.mu("agent list")).items.map(({ status }) => status))
    .toEqual(["terminated", "terminated"]);

  const { items } = await crew.mu("resume");

  expect(items.map(({ agent }) => agent.tasks)).toEqual([["a"], ["b"]]);
  expect(await crew.mu(["agent", "ask", "b", 'echo "$WHO: $(cat unsaved)"'])).toEqual({ answer: "b: work of b" });
  expect((await crew.mu("resume")).count).toBe(0);
});

test("a fresh start is never presented as a resume, and the queue outlives the restart", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  await crew.mu("agent send w 'HOLD /never'");
  await crew.mu("agent send w waiting");

  const { stdout, stderr } = await crew.run("agent restart w --json");

  expect(JSON.parse(stdout).conversation).toBe("lost");
  expect(stderr).toContain("no memory of its work");
  await expect.poll(toy.prompts).toEqual(["HOLD /never", "waiting"]);
  expect(await crew.mu("agent restart w --fresh")).toMatchObject({ conversation: "fresh" });
});

test("a task that another has taken stays theirs, and an agent that cannot start holds up nobody", async ({ crew }) => {
  const program = crew.write("../program", "#!/bin/sh\necho up; exec cat", 0o755);
  await Promise.all([crew.spawn("w"), crew.spawn("broken", "--command", program)]);
  await crew.mu("task add --title Build");
  await crew.mu("task claim build --for w");
  await crew.killServer();
  await expect.poll(() => crew.task("build")).toMatchObject({ status: "OPEN" });
  await crew.mu("task claim build");
  rmSync(program);

  const { exitCode, stdout } = await crew.run("resume --json");

  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    items: [{ agent: { name: "w", tasks: [] } }],
    failed: [{ name: "broken" }],
  });
  expect(await crew.status("broken")).toBe("terminated");
});

test("a graceful close lets the turn and the queue finish", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  await crew.mu(`agent send w 'HOLD ${crew.root}/release'`);
  await crew.mu("agent send w last");

  const closing = crew.mu("agent close w --graceful");
  crew.write("../release", "");
  await closing;

  expect(toy.prompts().at(-1)).toBe("last");
});
