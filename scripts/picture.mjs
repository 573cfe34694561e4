// Usage: node scripts/picture.mjs [--agents N] [--size COLUMNSxROWS]... [--keys KEY,KEY] [--out FILE]
// Stages a crew of scripted agents on a private tmux socket, and draws the real dashboard as an SVG.
// With several sizes, each file's name ends in its size.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { MU, Sandbox } from "../bench/sandbox.mjs";
import { stageCrew } from "./picture/crew.mjs";
import { toSvg } from "./picture/svg.mjs";

const { values: options } = parseArgs({
  options: {
    agents: { type: "string", default: "5" },
    size: { type: "string", multiple: true, default: ["132x38"] },
    keys: { type: "string" },
    out: { type: "string", default: join(import.meta.dirname, "..", "docs", "dashboard.svg") },
  },
});
if (!/^\d+$/.test(options.agents) || !options.size.every((size) => /^\d+x\d+$/.test(size))) {
  console.error("Give a number and a size, such as: node scripts/picture.mjs --agents 3 --size 80x24");
  process.exit(2);
}

/** The screen with its styles, once the dashboard has drawn and then kept still. */
async function stillScreen(tmux, session) {
  for (let last = "", looks = 0; looks < 60; looks++) {
    await sleep(1000);
    const screen = tmux("capture-pane", "-p", "-e", "-t", session);
    if (screen === last && screen.includes("quit")) return screen;
    last = screen;
  }
  throw new Error("The dashboard did not come to rest within a minute");
}

const sandbox = new Sandbox();
try {
  stageCrew(sandbox, Number(options.agents));
  const tmux = (...words) => sandbox.run("tmux", ["-u", "-L", sandbox.env.MU_TMUX_SOCKET, ...words]);
  for (const size of options.size) {
    const [columns, rows] = size.split("x");
    tmux("new-session", "-d", "-s", size, "-x", columns, "-y", rows, "-c", sandbox.project, process.execPath, MU);
    let screen = await stillScreen(tmux, `${size}:`);
    if (options.keys) {
      tmux("send-keys", "-t", `${size}:`, ...options.keys.split(","));
      screen = await stillScreen(tmux, `${size}:`);
    }
    const file = options.size.length > 1 ? options.out.replace(/(\.svg)?$/, `-${size}.svg`) : options.out;
    writeFileSync(file, toSvg(screen, Number(columns)));
    tmux("kill-session", "-t", `${size}:`);
    console.log(`Wrote ${file}`);
  }
} finally {
  sandbox.dispose();
}
