import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { claude } from "../../src/adapters/claude";
import { IS_SANDBOXED, SELECTED_CLIS, test } from "./support/live";

const onStop = (command) => ({ hooks: { Stop: [{ hooks: [{ type: "command", command }] }] } });

describe.runIf(SELECTED_CLIS.includes("claude"))("claude", () => {
  test("a prompt waits for the trust dialog and arrives once, as does one that overflows a small pane", async ({
    live,
  }) => {
    live.prepare("claude", { trust: false });
    const { status, paneId } = await live.spawn("w", "--cli", "claude", "--workspace");
    expect(status).toBe("needs_permission");
    expect(await live.mu("agent send w hello")).toMatchObject({ outcome: "queued", reason: "dialog" });

    await live.mu("agent approve w");

    await expect.poll(() => live.prompts()).not.toEqual([]);
    await live.mu("agent wait w --timeout 60");
    expect(live.prompts().map((text) => text.trim())).toEqual(["hello"]);

    await live.tmux("resize-window", "-t", paneId, "-x", "30", "-y", "16");
    const prompt = `SAY: ${"Do you want to proceed? esc to cancel. ".repeat(15)}`.trim();
    expect(await live.text(["agent", "ask", "w", prompt])).toBe(prompt.slice(5));
  });

  test("the user's hooks fire beside mu's from a moved config, auto overrides their ask rule, and usage is the model's", async ({
    live,
  }) => {
    live.prepare("claude");
    await live.letHooksWrite();
    const config = join(live.home, "moved");
    live.env.CLAUDE_CONFIG_DIR = config;
    const settings = JSON.stringify(onStop(`touch ${live.home}/from-config`));
    live.write(join(config, "settings.json"), settings);
    renameSync(join(live.home, ".claude.json"), join(config, ".claude.json"));
    const own = { ...onStop(`touch ${live.home}/from-flag`), permissions: { ask: ["Bash(touch:*)"] } };
    const flag = live.write(join(live.home, "own.json"), JSON.stringify(own));
    const { workspace } = await live.spawn(
      "w",
      "--cli",
      "claude",
      "--workspace",
      "--permissions",
      "auto",
      "--",
      "--settings",
      flag,
    );

    expect(await live.text(["agent", "ask", "w", "RUN: touch ../outside.txt\nSAY: One."])).toBe("One.");
    expect(await live.text(["agent", "ask", "w", "SAY: Two."])).toBe("Two.");
    expect(live.read(`${workspace.path}/../outside.txt`)).toBe(IS_SANDBOXED ? undefined : "");

    await expect.poll(() => readdirSync(live.home)).toEqual(expect.arrayContaining(["from-config", "from-flag"]));
    expect(live.read(join(config, "settings.json"))).toBe(settings);
    const file = readdirSync(config, { recursive: true }).find((path) => /^projects.*\.jsonl$/.test(path));
    const calls = live.usage().filter(({ side }) => !side);
    expect(calls).toHaveLength(3);
    await expect
      .poll(() => claude.readTranscript({ id: null, transcript: join(config, file) }, {}))
      .toMatchObject({
        answer: "Two.",
        usage: calls.map(({ input, output, cacheRead }) => ({ input, output, cached: cacheRead })),
      });
  });

  test("a long prompt has no typed words beside it, and it is busy while a draft hides every sign of work", async ({
    live,
  }) => {
    live.prepare("claude");
    const { paneId } = await live.spawn("w", "--cli", "claude", "--workspace");
    await live.mu(["agent", "ask", "w", "A line of the brief.\n".repeat(60)]);
    expect(live.prompts()[0].trim()).toMatch(/^<pasted_content[^>]*>[^<]+<\/pasted_content[^>]*>$/);

    await live.mu(["agent", "send", "w", "SLOW: 600"]);
    await live.tmux("send-keys", "-t", paneId, "-l", "half a thought");
    await expect.poll(() => live.screen("w")).toMatch(/Part 1 of.*half a thought/s);

    expect((await live.run("agent wait w --timeout 4")).exitCode).toBe(5);
  });
});
