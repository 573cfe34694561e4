import { join } from "node:path";
import { describe } from "vitest";
import { LACKS_SANDBOX } from "../sandbox/support";
import { SELECTED_CLIS, test } from "./support/live";

/** Each CLI's settings, and what turns a sandbox of its own on there. */
const SETTINGS = {
  claude: [".claude/settings.json", { sandbox: { enabled: true, failIfUnavailable: true } }],
  codex: [".codex/config.toml"],
  pi: [".pi/agent/settings.json"],
  gemini: [".gemini/settings.json", { tools: { sandbox: true } }],
  copilot: [".copilot/settings.json"],
  opencode: [".config/opencode/opencode.json"],
  qwen: [".qwen/settings.json", { tools: { sandbox: true } }],
};

describe.skipIf(LACKS_SANDBOX).for(SELECTED_CLIS)("%s", { concurrent: true }, (cli) => {
  test("in the sandbox it lands work, cannot change your settings, and is resumed", async ({ live, expect }) => {
    live.prepare(cli);
    const [name, ownSandbox] = SETTINGS[cli];
    const path = join(live.home, name);
    if (ownSandbox) live.write(path, JSON.stringify({ ...JSON.parse(live.read(path)), ...ownSandbox }));
    const settings = live.read(path);
    const script = live.write(
      "../home/work.sh",
      `echo changed > ${path}; touch ~/stray
       echo work > work.txt && git add . && git commit -qm Work && mu task claim build && mu task close build`,
    );
    await live.mu("task add --title Build");
    const agent = await live.spawn("w", "--cli", cli, "--workspace", "--permissions", "auto", "--sandbox", "on");
    expect(agent, await live.screen("w")).toMatchObject({ sandbox: true, status: "needs_input" });

    expect(await live.text(["agent", "ask", "w", `RUN: sh ${script}\nSAY: It is done.`])).toBe("It is done.");
    await live.mu("land build");
    expect((await live.mu("agent restart w")).conversation).toBe("resumed");
    await live.mu(["agent", "ask", "w", "SAY: Back again."]);
    await live.mu("agent close w");

    expect(live.read("work.txt")).toBe("work\n");
    expect([live.read(path), live.read("../home/stray")]).toEqual([settings, undefined]);
    expect(live.lastRequestWith("Back again.")).toContain("It is done.");
    expect(await live.text("transcript w --agent")).toMatch(/It is done\.[\s\S]*Back again\./);
  });
});
