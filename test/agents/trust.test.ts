import { expect } from "vitest";
import { test } from "../support/crew";
import { as } from "../tasks/support";

/** A program that asks for trust as it starts, and keeps its answer under the agent's name. */
function asker(crew) {
  const script = `#!/bin/sh
printf 'Trust this folder? [y/n] '; read answer; echo "$answer" > "${crew.root}/told-$MU_AGENT_NAME"
clear; while printf '> '; read line; do printf 'Trust this folder? [y/n] '; read answer; done`;
  const command = crew.write("../asker", script, 0o755);
  return {
    spawn: (name, ...options) => crew.spawn(name, "--command", command, ...(options[0] ? options : ["--workspace"])),
    told: (name) => crew.read(`../told-${name}`)?.trim(),
  };
}

test("one yes serves the project's other workspaces, then and later, and nothing else", async ({ crew }) => {
  const { spawn, told } = asker(crew);
  await crew.mu(["workstream", "set", "--notify", `cat >> ${crew.root}/alerts`]);
  const [first] = await Promise.all([spawn("a"), spawn("b"), spawn("elsewhere", "--cwd", crew.home)]);
  expect(first.dialog).toEqual({ kind: "trust", gist: "Trust this folder?" });
  expect((await crew.mu("state")).attention).toMatchObject([
    { name: "a", message: expect.stringMatching(/trust this project, and one answer/), dialog: first.dialog },
    { name: "b" },
    { name: "elsewhere", message: "elsewhere asks for trust: Trust this folder?" },
  ]);
  expect([told("a"), told("b")]).toEqual([undefined, undefined]);

  await crew.mu("agent approve a");

  expect(await spawn("c")).toMatchObject({ status: "needs_input", dialog: null });
  await expect.poll(() => ["a", "b", "c", "elsewhere"].map(told)).toEqual(["y", "y", "y", undefined]);
  const alerts = () => (crew.read("../alerts") ?? "").split("\n").filter(Boolean).map(JSON.parse);
  await expect
    .poll(() =>
      alerts()
        .map(({ data }) => `${data.agent} ${data.kind}`)
        .sort(),
    )
    .toEqual(["a trust", "b trust", "elsewhere trust"]);

  // The same words after start-up may be a model's.
  await crew.mu("agent send c again");
  await expect.poll(() => crew.status("c")).toBe("needs_permission");
  await crew.mu("state");
  expect(await crew.status("c")).toBe("needs_permission");
});

test("a no goes only to those that ask at the time, and a worker's yes to nobody else", async ({ crew }) => {
  const { spawn, told } = asker(crew);
  await Promise.all([spawn("a"), spawn("b"), spawn("c")]);

  await crew.mu("agent approve a", as("b"));
  await crew.mu("state");
  await expect.poll(() => ["a", "b", "c"].map(told)).toEqual(["y", undefined, undefined]);
  await crew.mu("agent deny b");

  expect((await spawn("d")).status).toBe("needs_permission");
  await expect.poll(() => ["b", "c", "d"].map(told)).toEqual(["n", "n", undefined]);
});

test("a deny whose arrow is lost does not go on to choose yes", async ({ crew }) => {
  const script = `stty -echo; printf 'Trust this folder?\\n> 1. Yes\\n  2. No\\n'; read keys; touch ${crew.root}/chosen; cat`;
  await crew.spawn("w", "--command", script);

  expect(await crew.error("agent deny w")).toMatchObject({ error: "TimeoutError" });

  expect(crew.read("../chosen")).toBeUndefined();
});
