import { expect } from "vitest";
import { SELECTED_CLIS, test } from "./support/live";

// Claude Code and Codex have this test in their own files, with a small pane added. The other two never ask.
test.for(["copilot", "gemini"])(
  "%s: the trust dialog holds a prompt, which arrives once after approve",
  async (cli, { live, skip }) => {
    skip(!SELECTED_CLIS.includes(cli));
    live.prepare(cli, { trust: false });
    expect((await live.spawn("w", "--cli", cli)).status).toBe("needs_permission");
    expect(await live.mu("agent send w hello")).toMatchObject({ outcome: "queued", reason: "dialog" });

    await live.mu("agent approve w");

    await expect.poll(() => live.prompts()).toEqual(["hello"]);
    await live.mu("agent wait w --timeout 60");
    expect(live.prompts()).toEqual(["hello"]);
  },
);
