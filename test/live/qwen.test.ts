import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { qwen } from "../../src/adapters/qwen";
import { test as liveTest, SELECTED_CLIS } from "./support/live";

const test = liveTest.skipIf(!SELECTED_CLIS.includes("qwen"));

test("the user's and the system's hooks fire beside mu's, no file is edited, and --model holds", async ({ live }) => {
  live.prepare("qwen");
  await live.letHooksWrite();
  const hooks = (name) => ({ Stop: [{ hooks: [{ type: "command", command: `cat > ${join(live.root, name)}` }] }] });
  live.env.QWEN_HOME = join(live.root, "moved");
  renameSync(join(live.home, ".qwen"), live.env.QWEN_HOME);
  const file = join(live.env.QWEN_HOME, "settings.json");
  const config = JSON.stringify({ ...JSON.parse(live.read(file)), hooks: hooks("user") });
  live.write(file, config);
  live.env.QWEN_CODE_SYSTEM_DEFAULTS_PATH = live.write("../system.json", JSON.stringify({ hooks: hooks("system") }));
  await live.spawn("w", "--cli", "qwen", "--permissions", "auto", "--model", "scripted-2");

  // The inner Qwen Code inherits mu's hooks, and its answer must not be taken for the agent's.
  expect(await live.text(["agent", "ask", "w", "RUN: qwen 'SAY: Inner.'\nSAY: Over."])).toBe("Over.");

  expect(live.prompts()).toContain("SAY: Inner.");
  for (const name of ["user", "system"]) await expect.poll(() => live.read(`../${name}`)).toContain("Over.");
  expect(JSON.parse(live.lastRequestWith("SAY: Over.")).model).toBe("scripted-2");
  expect(live.read(file)).toBe(config);
  expect(await live.git("status", "--porcelain")).toBe("");
});

test("the trust dialog holds a prompt, a suggestion holds none, and only worker commands run unasked", async ({
  live,
}) => {
  live.prepare("qwen", { trust: false });
  await live.mu("task add --title Build");
  expect((await live.spawn("w", "--cli", "qwen")).status).toBe("needs_permission");
  const claim = "RUN: mu task claim build\nSAY: Claimed.";
  expect(await live.mu(["agent", "send", "w", claim])).toMatchObject({ outcome: "queued", reason: "dialog" });

  await live.mu("agent approve w");

  await expect.poll(() => live.screen("w")).toContain("> run the tests");
  expect(live.prompts()).toEqual([claim]);
  expect((await live.agent("w")).tasks).toEqual(["build"]);
  const transcript = await live.sh(`ls ${live.home}/.qwen/projects/*/chats/*.jsonl`);
  const read = () => qwen.readTranscript({ id: null, transcript }, live.env);
  expect(read().answer).toBe("Claimed.");

  expect((await live.error(["agent", "ask", "w", "FAIL: 400"])).message).toContain("Scripted failure 400");
  await expect.poll(() => read().error?.message).toContain("Scripted failure 400");

  await live.mu(["agent", "send", "w", "RUN: mu task delete build"]);
  expect((await live.mu("agent wait w --timeout 60")).firing.status).toBe("needs_permission");
});
