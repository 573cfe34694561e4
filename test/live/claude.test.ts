import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { claude } from "../../src/adapters/claude";
import { SELECTED_CLIS, test } from "./support/live";

const onStop = (command) => ({ hooks: { Stop: [{ hooks: [{ type: "command", command }] }] } });

describe.runIf(SELECTED_CLIS.includes("claude"))("claude", () => {
  test("the trust dialog waits for approval, and then the prompt arrives once", async ({ live }) => {
    live.prepare("claude", { trust: false });
    expect(await live.spawn("w", "--cli", "claude", "--workspace")).toMatchObject({ status: "needs_permission" });
    expect(await live.mu("agent send w hello")).toMatchObject({ outcome: "queued", reason: "dialog" });

    await live.mu("agent approve w");

    await expect.poll(() => live.prompts()).not.toEqual([]);
    await live.mu("agent wait w --timeout 60");
    expect(live.prompts().map((text) => text.trim())).toEqual(["hello"]);
  });

  test("the user's hooks fire beside mu's from a moved config, and the usage is the model's", async ({ live }) => {
    live.prepare("claude");
    const config = join(live.home, "moved");
    live.env.CLAUDE_CONFIG_DIR = config;
    const settings = JSON.stringify(onStop(`touch ${live.home}/from-config`));
    live.write(join(config, "settings.json"), settings);
    renameSync(join(live.home, ".claude.json"), join(config, ".claude.json"));
    const flag = live.write(join(live.home, "own.json"), JSON.stringify(onStop(`touch ${live.home}/from-flag`)));
    await live.spawn("w", "--cli", "claude", "--workspace", "--permissions", "auto", "--", "--settings", flag);

    expect(await live.text(["agent", "ask", "w", "RUN: touch ../outside.txt\nSAY: One."])).toBe("One.");
    expect(await live.text(["agent", "ask", "w", "SAY: Two."])).toBe("Two.");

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

  test("a worker's commands run unasked, and a long prompt has no typed words beside it", async ({ live }) => {
    live.prepare("claude");
    await live.mu("task add --title Build");
    await live.spawn("w", "--cli", "claude", "--workspace");

    await live.mu(["agent", "ask", "w", "RUN: mu task claim build"]);
    await live.mu(["agent", "ask", "w", "A line of the brief.\n".repeat(60)]);

    expect(await live.agent("w")).toMatchObject({ tasks: ["build"] });
    expect(live.prompts()[1].trim()).toMatch(/^<pasted_content[^>]*>[^<]+<\/pasted_content[^>]*>$/);
  });

  test("with auto, a command that would still ask runs with no dialog", async ({ live }) => {
    live.prepare("claude");
    const settings = JSON.stringify({ permissions: { ask: ["Bash(touch:*)"] } });
    await live.spawn("w", "--cli", "claude", "--permissions", "auto", "--", "--settings", settings);

    await live.mu(["agent", "ask", "w", "RUN: touch made.txt"]);

    expect(live.read("made.txt")).toBe("");
  });

  test("it is busy while a draft hides every sign of work", async ({ live }) => {
    live.prepare("claude");
    const { paneId } = await live.spawn("w", "--cli", "claude", "--workspace");
    await live.mu(["agent", "send", "w", "SLOW: 600"]);
    await live.tmux("send-keys", "-t", paneId, "-l", "half a thought");
    await expect.poll(() => live.screen("w")).toMatch(/Part 1 of.*half a thought/s);

    expect((await live.run("agent wait w --timeout 4")).exitCode).toBe(5);
  });

  test("a prompt that overflows the input box of a small pane is delivered", async ({ live }) => {
    live.prepare("claude");
    const { paneId } = await live.spawn("w", "--cli", "claude");
    await live.tmux("resize-window", "-t", paneId, "-x", "30", "-y", "16");

    const prompt = `SAY: ${"Do you want to proceed? esc to cancel. ".repeat(15)}`.trim();

    expect(await live.text(["agent", "ask", "w", prompt])).toBe(prompt.slice(5));
  });
});
