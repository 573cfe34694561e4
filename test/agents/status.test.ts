import { expect } from "vitest";
import { reading } from "../../src/adapters/screen";
import { decideStatus } from "../../src/agents/status";
import { test } from "../support/crew";
import { spawnToy } from "../support/toy";

test("an unfamiliar ticking spinner above an input box is never idle", async ({ crew }) => {
  await spawnToy(crew, "w", ["--spinner"]);

  await expect.poll(() => crew.status("w")).toBe("busy");
  expect(await crew.run("agent wait w --timeout 4 --json")).toMatchObject({
    exitCode: 5,
    stdout: expect.stringContaining('"timedOut":true'),
  });
});

test("a turn that is interrupted with no end signal stops showing as busy", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  await crew.mu("agent send w 'HOLD /never'");
  expect(await crew.mu("agent show w")).toMatchObject({
    agent: { status: "busy" },
    evidence: { hook: { event: "prompt" } },
  });

  await crew.tmux("send-keys", "-t", toy.paneId, "Escape");

  expect((await crew.mu("agent wait w --timeout 60")).firing.status).toBe("needs_input");
});

test("a wait returns for a dialog, which approve and deny answer, and exits 6 for a death", async ({ crew }) => {
  await crew.spawn(
    "w",
    "--command",
    `while printf 'Go on? [y/N] '; read answer; [ "$answer" = y ]; do echo yes | tee -a ../answers; done`,
  );
  expect((await crew.mu("agent wait w")).nextSteps.at(-1).command).toBe("mu agent approve w");

  await crew.mu("agent approve w");
  await expect.poll(() => crew.status("w")).toBe("needs_permission");
  await crew.mu("agent deny w");

  await expect.poll(async () => (await crew.run("agent wait w")).exitCode).toBe(6);
  expect(crew.read("../answers")).toBe("yes\n");
});

test("ask gives what a plain program printed, and can start and close it", async ({ crew }) => {
  const options = { env: { MU_CLI: "sh" } };

  expect(await crew.mu(["agent", "ask", "w", "echo $((6 * 7))", "--spawn", "--close"], options)).toEqual({
    answer: "42",
  });

  expect((await crew.mu("agent list")).count).toBe(0);
});

test("interrupt stops a shell's command, and leaves an idle one alone", async ({ crew }) => {
  await crew.spawn("w");
  expect(await crew.mu("agent interrupt w")).toMatchObject({ changed: false });
  await crew.mu("agent send w 'sleep 300'");
  await expect.poll(async () => (await crew.mu("agent show w")).evidence.reason).toContain("sleep");

  expect(await crew.mu("agent interrupt w")).toMatchObject({ changed: true, agent: { status: "needs_input" } });
});

test("a known CLI is idle only on positive evidence", () => {
  const still = { kind: "known CLI", hasBeenReady: true, stillMs: 60_000, isChanging: false, isAtPrompt: false };
  const statusOf = (state, more) =>
    decideStatus({ ...still, reading: { state, rule: "", draft: "", body: "" }, ...more }).status;

  expect(statusOf("idle")).toBe("needs_input");
  expect(statusOf("idle", { hasLateHooks: true })).toBe("busy");
  expect(statusOf("unknown", { hook: { state: "idle", ageMs: 0 } })).toBe("busy");
  expect(statusOf("idle", { hook: { state: "idle", ageMs: 60_000 }, stillMs: 0, isChanging: true })).toBe("busy");
  expect(statusOf("idle", { hook: { state: "prompt", ageMs: 60_000 } })).toBe("needs_input");
});

test("a dialog that a hook is about to answer needs a person only if it stays", () => {
  const evidence = {
    reading: reading("dialog", "a menu"),
    kind: "known CLI",
    hook: { state: "prompt", ageMs: 900 },
    stillMs: 300,
  };

  expect(decideStatus(evidence).status).toBe("needs_permission");
  expect(decideStatus({ ...evidence, mayFlashDialog: true })).toMatchObject({ status: "busy", isTentative: true });
  expect(decideStatus({ ...evidence, mayFlashDialog: true, stillMs: 2000 }).status).toBe("needs_permission");
});
