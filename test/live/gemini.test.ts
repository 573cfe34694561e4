import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { gemini } from "../../src/adapters/gemini";
import { test as liveTest, SELECTED_CLIS } from "./support/live";

const test = liveTest.skipIf(!SELECTED_CLIS.includes("gemini"));

test("the user's hook fires from a moved config, which is left as it was, and usage is the model's", async ({
  live,
}) => {
  live.prepare("gemini");
  await live.letHooksWrite();
  const heard = join(live.root, "heard.json");
  const moved = join(live.root, "moved");
  mkdirSync(moved);
  renameSync(join(live.home, ".gemini"), join(moved, ".gemini"));
  live.env.GEMINI_CLI_HOME = moved;
  const file = join(moved, ".gemini", "settings.json");
  const hooks = { BeforeAgent: [{ hooks: [{ type: "command", command: `cat > ${heard}` }] }] };
  const config = JSON.stringify({ ...JSON.parse(live.read(file)), hooks });
  live.write(file, config);
  await live.spawn("w", "--cli", "gemini", "--permissions", "auto");

  expect(await live.text(["agent", "ask", "w", "RUN: echo one\nSAY: Over."])).toBe("Over.");

  expect(live.read(heard)).toContain("echo one");
  expect(live.read(file)).toBe(config);
  expect(await live.git("status", "--porcelain")).toBe("");
  await live.mu("agent close w");
  const transcript = await live.sh(`ls ${moved}/.gemini/tmp/*/chats/*.jsonl`);
  const { usage } = gemini.readTranscript({ id: null, transcript }, live.env);
  expect(usage).toHaveLength(2);
  expect(usage).toMatchObject(
    live
      .usage()
      .filter(({ side }) => !side)
      .map(({ input, output, cacheRead }) => ({ input, output, cached: cacheRead })),
  );
});

test("with ask, a worker's command runs unasked and another of mu's does not", async ({ live }) => {
  live.prepare("gemini");
  await live.mu("task add --title Build");
  await live.spawn("w", "--cli", "gemini");

  await live.mu(["agent", "ask", "w", "RUN: mu task claim build"]);
  expect((await live.agent("w")).tasks).toEqual(["build"]);

  await live.mu(["agent", "send", "w", "RUN: mu task delete build"]);
  expect((await live.mu("agent wait w --timeout 60")).firing.status).toBe("needs_permission");
});
