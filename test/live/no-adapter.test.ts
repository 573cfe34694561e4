import { describe, expect } from "vitest";
import { IS_SANDBOXED, NAMED_PROGRAMS, test } from "./support/live";

// Real agents that mu knows nothing of. Cline and Continue run only when named:
//   MU_LIVE_CLIS=cline,cn npm run test:live -- no-adapter
const COMMANDS = {
  qwen: "qwen",
  // With a data folder named, it starts no daemon.
  cline: 'cline --data-dir "$HOME/.cline/data"',
  cn: 'cn --config "$HOME/.continue/config.yaml"',
};

const FOLDERS = { qwen: "~/.qwen", cline: "~/.cline", cn: "~/.continue" };

describe.for(Object.keys(COMMANDS))("%s with no adapter", (key) => {
  test.runIf(NAMED_PROGRAMS.includes(key))(
    "early messages each get a turn of their own, ask gives the answer, and a draft is left alone",
    async ({ live, onTestFailed }) => {
      let screen = "";
      const look = async () => {
        screen = await live.screen("w");
        return screen;
      };
      onTestFailed(() => console.error(screen));
      live.prepare(key);
      if (IS_SANDBOXED) await live.mu(["workstream", "set", "--allow-write", FOLDERS[key]]);
      const texts = ["first\nSLOW: 4", "second\nSLOW: 2", "third"];
      const spawning = live.spawn(
        "w",
        "--command",
        live.write("../agent", `#!/bin/sh\nexec ${COMMANDS[key]}\n`, 0o755),
      );
      await expect.poll(async () => (await live.mu("agent list")).count).toBe(1);

      expect(await live.mu(["agent", "send", "w", texts[0]])).toMatchObject({ outcome: "queued", reason: "starting" });
      for (const text of texts.slice(1)) await live.mu(["agent", "send", "w", text]);

      const { paneId } = await spawning;
      await live.run("agent wait w --timeout 90");
      await look();
      expect(live.prompts()).toEqual(texts);
      // An answer that the next message cut short is not in this list.
      expect(live.usage().flatMap(({ side, prompt }) => (side ? [] : prompt))).toEqual(texts);

      const answer = await live.text(["agent", "ask", "w", `QUOTE: ${live.write("../a", "Forty-two.")}`]);
      await look();
      expect(answer).toMatch(/^\W*Forty-two\.$/);

      await live.tmux("send-keys", "-t", paneId, "-l", "half a thought");
      await expect.poll(look).toContain("half a thought");
      expect(await live.mu("agent send w later")).toMatchObject({ outcome: "queued", reason: "draft" });
      await live.tmux("send-keys", "-t", paneId, "Enter");
      await expect.poll(() => live.prompts().slice(4)).toEqual(["half a thought", "later"]);
    },
  );
});
