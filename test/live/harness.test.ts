import { expect } from "vitest";
import type { CliKey } from "./support/clis";
import { SELECTED_CLIS, test } from "./support/live";

// Each CLI gets its prompt as an argument, so that a failure here is the harness's and no adapter's.
const CASES: Record<CliKey, { start: string; dialog?: RegExp; prefix?: string }> = {
  claude: { start: "claude", dialog: /Do you want to proceed/ },
  codex: { start: "codex --no-daemon", dialog: /Would you like to run/, prefix: "ESCALATE " },
  pi: { start: "pi" },
  gemini: { start: "gemini -i", dialog: /Allow once/ },
  copilot: { start: "copilot -i", dialog: /Do you want to run/ },
  opencode: { start: "opencode --prompt", dialog: /Allow once/ },
};

test.for(SELECTED_CLIS)(
  "%s follows the script, asking first if it can, in a home shared by all",
  async (key, { live }) => {
    for (const each of SELECTED_CLIS) live.prepare(each);
    const { start, dialog, prefix = "" } = CASES[key];
    const prompt = `RUN: ${prefix}touch made.txt\nSAY: Made it.`;
    const command = ["/bin/sh", "-c", `exec ${start} "$0"`, prompt];
    // A server of its own, since the workstream's began before the CLIs' variables were set.
    const tmux = (...args: string[]) => live.succeed("tmux", ["-u", "-L", "cli", ...args]);
    await tmux("new-session", "-d", "-s", "cli", "-x", "160", "-y", "50", ...command);
    const screen = () => tmux("capture-pane", "-p", "-t", "cli:");

    if (dialog) {
      await expect.poll(screen).toMatch(dialog);
      expect(live.read("made.txt")).toBeUndefined();
    }
    await expect
      .poll(
        async () => {
          // A dialog may ignore a key that comes just as it opens.
          if (dialog?.test(await screen())) await tmux("send-keys", "-t", "cli:", "Enter");
          return live.usage().filter(({ side }) => !side);
        },
        { interval: 500 },
      )
      .toMatchObject([
        { prompt, toolResults: 0 },
        { prompt, toolResults: 1 },
      ]);
    await expect.poll(screen).toMatch(/(?<!SAY: )Made it\./);
    expect(live.read("made.txt")).toBe("");
    expect(live.prompts()).toEqual([prompt]);
    expect(JSON.stringify(live.requests())).toContain("touch made.txt");
  },
);
