import { expect } from "vitest";
import { test } from "../support/crew";

// It draws Copilot CLI's input box, works from any key but Escape, and misses the first double press of that.
const DEAF_AT_FIRST = `#!/usr/bin/env node
const rule = "─".repeat(40);
const draw = (status) => process.stdout.write("\\x1b[2J\\x1b[H" + ["Hello", rule, "❯", rule, status].join("\\r\\n"));
let escapes = 0;
process.stdin.setRawMode(true).on("data", (keys) => {
  escapes += keys.filter((key) => key === 27).length;
  draw(escapes < 4 ? " ○ Working " + escapes + " esc esc interrupt" : " ready");
});
draw(" ready");
`;

test("a double Escape that the CLI missed is pressed again", async ({ crew }) => {
  const { paneId } = await crew.spawn("w", "--command", crew.write("../copilot", DEAF_AT_FIRST, 0o755));
  await crew.tmux("send-keys", "-t", paneId, "x");
  await expect.poll(() => crew.screen("w")).toContain("Working");

  expect(await crew.mu("agent interrupt w")).toMatchObject({ changed: true, agent: { status: "needs_input" } });
});
