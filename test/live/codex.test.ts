import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { codex } from "../../src/adapters/codex";
import { SELECTED_CLIS, test } from "./support/live";

/** Moves the config folder and adds a hook to it, which Codex has yet to review. */
function prepareWithOwnHook(live) {
  live.prepare("codex");
  live.env.CODEX_HOME = join(live.home, "moved");
  renameSync(join(live.home, ".codex"), live.env.CODEX_HOME);
  const [config, mark] = [join(live.env.CODEX_HOME, "config.toml"), join(live.home, "fired")];
  live.write(
    config,
    `${live.read(config)}\n[[hooks.Stop]]\nhooks = [{ type = "command", command = "touch ${mark}" }]\n`,
  );
  return { config, mark };
}

describe.runIf(SELECTED_CLIS.includes("codex"))("codex", () => {
  test("a prompt waits for the trust dialog and arrives once, as does one that overflows a small pane", async ({
    live,
  }) => {
    live.prepare("codex", { trust: false });
    const { status, paneId } = await live.spawn("w", "--cli", "codex", "--workspace");
    expect(status).toBe("needs_permission");
    expect(await live.mu("agent send w hello")).toMatchObject({ outcome: "queued", reason: "dialog" });

    await live.mu("agent approve w");

    await expect.poll(() => live.prompts()).not.toEqual([]);
    await live.mu("agent wait w --timeout 60");
    expect(live.prompts()).toEqual(["hello"]);

    await live.tmux("resize-window", "-t", paneId, "-x", "30", "-y", "16");
    const prompt = `SAY: ${"Do you want to proceed? esc to cancel. ".repeat(15)}`.trim();
    expect(await live.text(["agent", "ask", "w", prompt])).toBe(prompt.slice(5));
  });

  test("its offer of an update is named as that", async ({ live }) => {
    live.prepare("codex");
    const config = join(live.home, ".codex", "config.toml");
    live.write(config, live.read(config).replace("on_startup = false", "on_startup = true"));
    const newest = { latest_version: "99.0.0", last_checked_at: new Date().toISOString() };
    live.write(join(live.home, ".codex", "version.json"), JSON.stringify(newest));

    const { dialog } = await live.spawn("w", "--cli", "codex");

    expect(dialog, await live.screen("w")).toEqual({ kind: "update", gist: expect.stringContaining("99.0.0") });
  });

  test("the user's unreviewed hook does not run, and mu's do", async ({ live }) => {
    await live.letHooksWrite();
    const { mark } = prepareWithOwnHook(live);
    expect(await live.spawn("w", "--cli", "codex", "--workspace")).toMatchObject({ status: "needs_permission" });
    expect(await live.screen("w")).toContain("1 hook is new");

    await live.mu("agent deny w");

    expect(await live.mu("agent send w hello --wait")).toMatchObject({ outcome: "delivered" });
    await live.mu("agent wait w --timeout 60");
    expect(live.read(mark)).toBeUndefined();
  });

  test("a hook that the user gives by -c runs beside mu's once approved", async ({ live }) => {
    live.prepare("codex");
    await live.letHooksWrite();
    const hook = `hooks.UserPromptSubmit=[{hooks=[{type="command",command="touch ${live.home}/fired"}]}]`;
    await live.spawn("w", "--cli", "codex", "--", "-c", hook);
    await live.mu("agent approve w");

    expect(await live.mu("agent send w hello --wait")).toMatchObject({ outcome: "delivered" });

    await expect.poll(() => live.read(`${live.home}/fired`)).toBe("");
  });

  test("the user's reviewed hook fires with their config unchanged, and the usage is the model's", async ({ live }) => {
    const { config, mark } = prepareWithOwnHook(live);
    await live.letHooksWrite();
    await live.spawn("reviewer", "--cli", "codex", "--workspace", "--sandbox", "off");
    await live.mu("agent approve reviewer");
    await expect.poll(() => live.status("reviewer")).toBe("needs_input");
    // Codex itself counts there how often it has shown a tip.
    const settings = () =>
      live
        .read(config)
        .replace(/\[tui\.model_availability_nux\][^[]*/, "")
        .trim();
    const reviewed = settings();
    expect(reviewed).not.toContain("session-flags");
    expect(await live.spawn("w", "--cli", "codex", "--workspace")).toMatchObject({ status: "needs_input" });

    expect(await live.text(["agent", "ask", "w", "RUN: true\nSAY: One."])).toBe("One.");
    expect(await live.text(["agent", "ask", "w", "SAY: Two."])).toBe("Two.");

    await expect.poll(() => live.read(mark)).toBe("");
    expect(settings()).toBe(reviewed);
    const sessions = join(live.env.CODEX_HOME, "sessions");
    const file = readdirSync(sessions, { recursive: true }).find((path) => path.endsWith(".jsonl"));
    const calls = live.usage().filter(({ side }) => !side);
    expect(calls).toHaveLength(3);
    await expect
      .poll(() => codex.readTranscript({ id: null, transcript: join(sessions, file) }, {}))
      .toMatchObject({
        answer: "Two.",
        usage: calls.map(({ input, output, cacheRead }) => ({ input, output, cached: cacheRead })),
      });
  });
});
