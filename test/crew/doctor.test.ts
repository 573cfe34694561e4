import { chmodSync, existsSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";

async function examine(crew, options) {
  const { exitCode, stdout } = await crew.run("doctor --json", options);
  const trouble = JSON.parse(stdout).items.filter(({ status, check }) => status !== "ok" && check !== "agent CLIs");
  return { exitCode, trouble };
}

test("it makes no state, and names a missing tmux and an untested CLI", async ({ bare }) => {
  bare.write("../bin/pi", "#!/bin/sh\necho 0.0.1\n", 0o755);

  const { exitCode, trouble } = await examine(bare, { env: { PATH: `${bare.root}/bin` } });

  expect(exitCode).toBe(1);
  expect(trouble).toMatchObject([
    { check: "tmux", status: "failure", command: expect.stringContaining("install tmux") },
    { check: "git", status: "failure" },
    { check: "project", command: expect.stringContaining("git init") },
    { check: "pi", status: "warning", message: expect.stringMatching(/^0\.0\.1, and mu was tested with \d/) },
  ]);
  expect(existsSync(bare.state)).toBe(false);
});

test("each finding's command puts it right", async ({ crew }) => {
  await crew.tmux("new-window", "-t", "=mu-demo:", "sh");
  await crew.mu("workspace create gone");
  chmodSync(crew.state, 0o755);
  const isOurs = ({ check }) => ["state folder", "panes", "workspaces", "messages"].includes(check);

  const { exitCode, trouble } = await examine(crew);

  expect(exitCode).toBe(1);
  expect(trouble.filter(isOurs).map(({ check }) => check)).toEqual(["state folder", "panes", "workspaces"]);
  for (const { command } of trouble.filter(isOurs))
    await (command.startsWith("mu ") ? crew.mu(command.slice(3)) : crew.sh(command));
  const after = await examine(crew);
  expect([after.exitCode, after.trouble.filter(isOurs)]).toEqual([0, []]);
});

test("a newer CLI needs no fix, and the lack of any is the last word", async ({ bare }) => {
  const lastFinding = async () =>
    JSON.parse((await bare.run("doctor --json", { env: { PATH: `${bare.root}/bin` } })).stdout).items.at(-1);
  expect(await lastFinding()).toMatchObject({ check: "agent CLIs", status: "warning" });

  bare.write("../bin/pi", "#!/bin/sh\necho 999.0.1\n", 0o755);

  expect(await lastFinding()).toMatchObject({ status: "ok", message: expect.stringContaining("newer"), command: null });
});
