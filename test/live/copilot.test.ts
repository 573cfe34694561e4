import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { copilot } from "../../src/adapters/copilot";
import { test as liveTest, SELECTED_CLIS } from "./support/live";

const test = liveTest.skipIf(!SELECTED_CLIS.includes("copilot"));

test("the user's hook fires from a moved config, which is left as it was, and usage is the model's", async ({
  live,
}) => {
  live.prepare("copilot");
  await live.letHooksWrite();
  const heard = join(live.root, "heard.json");
  const moved = join(live.root, "moved");
  renameSync(join(live.home, ".copilot"), moved);
  live.env.COPILOT_HOME = moved;
  const file = join(moved, "settings.json");
  const hooks = { userPromptSubmitted: [{ type: "command", bash: `cat > ${heard}` }] };
  const config = JSON.stringify({ ...JSON.parse(live.read(file)), hooks });
  live.write(file, config);
  await live.spawn("w", "--cli", "copilot", "--permissions", "auto");

  expect(await live.text(["agent", "ask", "w", "RUN: echo one\nSAY: Over."])).toBe("Over.");

  expect(live.read(heard)).toContain("echo one");
  expect(live.read(file)).toBe(config);
  expect(await live.git("status", "--porcelain")).toBe("");
  await live.mu("agent close w");
  const id = await live.sh(`ls ${moved}/session-state`);
  const { usage } = copilot.readTranscript({ id, transcript: null }, live.env);
  expect(usage).toHaveLength(2);
  expect(usage).toMatchObject(
    live
      .usage()
      .filter(({ side }) => !side)
      .map(({ input, output, cacheRead }) => ({ input, output, cached: cacheRead })),
  );
});

test("ask asks whatever the environment says, and warns that this holds for mu's commands too", async ({ live }) => {
  live.prepare("copilot");
  const { stderr } = await live.run("agent spawn w --cli copilot", { env: { COPILOT_ALLOW_ALL: "1" } });
  expect(stderr).toContain("it will ask before a worker's mu commands");

  await live.mu(["agent", "send", "w", "RUN: mu me"]);

  expect((await live.mu("agent wait w --timeout 60")).firing.status).toBe("needs_permission");
});
