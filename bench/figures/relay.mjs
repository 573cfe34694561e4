import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import installBubblewrap from "../../test/support/install-bubblewrap.mjs";
import { median, PAIRS, seconds } from "../measure.mjs";
import { makeWorkstream } from "../workstream.mjs";

const WARM_UPS = 3;
const CALLS = {
  "task show": () => ["task", "show", "task_700"],
  "task note": (run) => ["task", "note", `task_${run + 1}`, "Half done"],
  hook: (run) => ["hook", run % 2 ? "prompt" : "idle", "--json"],
};

/** The command that an agent has as its `mu`, as the agent itself tells it. */
async function spawnAgent(sandbox, name, mode) {
  const file = join(sandbox.project, "told", name);
  const command = `echo "$MU_BIN" > ${file}.new && mv ${file}.new ${file}; echo '>'; exec cat`;
  sandbox.mu("agent", "spawn", name, "--sandbox", mode, "--command", command);
  while (!existsSync(file)) await sleep(20);
  return readFileSync(file, "utf8").trim();
}

// Each agent's own `mu` is run in turn, so that the machine's load falls on both alike.
export default async function* (sandbox) {
  installBubblewrap();
  sandbox.env.PATH = process.env.PATH;
  makeWorkstream(sandbox, 0);
  sandbox.run("mkdir", ["told"]);
  sandbox.mu("workstream", "set", "--allow-write", "told");
  const [direct, relayed] = [await spawnAgent(sandbox, "free", "off"), await spawnAgent(sandbox, "confined", "on")];
  Object.assign(sandbox.env, { MU_AGENT_NAME: "free", MU_SESSION: "bench" });

  for (const [name, args] of Object.entries(CALLS)) {
    const time = (mu, run) => 1000 * seconds(() => assert.ok(sandbox.run(mu, args(run))));
    const pairs = Array.from({ length: WARM_UPS + PAIRS }, (_, run) => [time(direct, run), time(relayed, run)]);
    const middle = (figureOf) => median(pairs.slice(WARM_UPS).map(figureOf));
    yield { what: `${name}, direct`, figure: middle(([own]) => own), unit: " ms" };
    yield { what: `${name}, through the relay`, figure: middle(([, through]) => through), unit: " ms" };
    yield {
      what: `${name}, relay over direct`,
      figure: middle(([own, through]) => through / own),
      unit: "x",
      limit: 1,
    };
  }

  const [pane] = sandbox.mu("agent", "list").items.filter(({ sandbox: isConfined }) => isConfined);
  const pid = sandbox.run("tmux", ["-L", "bench", "display", "-p", "-t", pane.paneId, "#{pane_pid}"]).trim();
  const kilobytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]);
  yield { what: "the relay's wrapper, resident after those calls", figure: (kilobytes * 1024) / 1e6, unit: " MB" };
}
