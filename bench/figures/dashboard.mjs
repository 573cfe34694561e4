// MU_BENCH_EVENT_SECONDS shortens the ten minutes of events.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cpuSeconds, median } from "../measure.mjs";
import { MU } from "../sandbox.mjs";

const [TASKS, AGENTS, TRACK_SIZE, PAINTS, IDLE_SECONDS] = [10_000, 30, 100, 5, 30];
const EVENT_SECONDS = Number(process.env.MU_BENCH_EVENT_SECONDS ?? 600);
const AGENT = `"${process.execPath}" "${join(MU, "..", "scripted-agent.cjs")}"`;

/** Tracks of ten layers of ten, in which each task waits for two of the layer before. */
const plan = Array.from({ length: TASKS }, (_, index) => ({
  id: `t${index}`,
  title: `Task number ${index}`,
  blockedBy:
    index % TRACK_SIZE < 10 ? [] : [0, 1].map((step) => `t${index - 10 - (index % 10) + ((index + step) % 10)}`),
}));

function makeCrew(sandbox) {
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench");
  writeFileSync(join(sandbox.root, "plan.json"), JSON.stringify(plan));
  assert.equal(sandbox.mu("task", "import", join(sandbox.root, "plan.json")).added, TASKS);
  for (let index = 0; index < AGENTS; index++) sandbox.mu("agent", "spawn", `worker-${index}`, "--command", AGENT);
}

export default async function* (sandbox) {
  assert(EVENT_SECONDS > 0, "MU_BENCH_EVENT_SECONDS must be a number of seconds, such as 60");
  makeCrew(sandbox);
  const tmux = (...words) => sandbox.run("tmux", ["-u", "-L", sandbox.env.MU_TMUX_SOCKET, ...words]);
  async function untilShown(text) {
    for (
      const deadline = Date.now() + 30_000;
      !tmux("capture-pane", "-p", "-t", "view:").includes(text);
      await sleep(20)
    )
      assert(Date.now() < deadline, `The dashboard did not show "${text}"`);
  }

  const paints = [];
  let pid;
  for (let index = 0; index < PAINTS; index++) {
    if (pid) tmux("kill-session", "-t", "view:");
    const start = performance.now();
    const session = ["-d", "-s", "view", "-x", "200", "-y", "50", "-c", sandbox.project, "-P", "-F", "#{pane_pid}"];
    pid = Number(tmux("new-session", ...session, process.execPath, MU));
    await untilShown(`worker-${AGENTS - 1}`);
    paints.push((performance.now() - start) / 1000);
  }
  yield {
    what: "dashboard: first paint with 30 agents and 10,000 tasks",
    figure: median(paints),
    unit: " s",
    limit: 1,
  };

  if (process.platform !== "linux") return;
  await sleep(10_000);
  const before = cpuSeconds(pid);
  await sleep(IDLE_SECONDS * 1000);
  const share = ((cpuSeconds(pid) - before) / IDLE_SECONDS) * 100;
  yield { what: `dashboard: idle for ${IDLE_SECONDS} s, share of a core`, figure: share, unit: "%", limit: 3 };

  let closed = 0;
  for (const end = Date.now() + EVENT_SECONDS * 1000; Date.now() < end && closed < TASKS; closed++) {
    const [task, agent] = [`t${closed}`, `worker-${closed % AGENTS}`];
    sandbox.mu("task", "claim", task, "--for", agent);
    sandbox.mu("agent", "send", agent, `RUN: seq ${closed} ${closed + 60}`);
    sandbox.mu("task", "close", task, "--evidence", `Event ${closed}`);
    tmux("send-keys", "-t", "view:", closed % 10 === 9 ? "Tab" : "Down");
    await sleep(0);
  }
  await untilShown(`${closed}/${TASKS} closed`);
  const [, peak] = /VmHWM:\s+(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  yield {
    what: `dashboard: peak memory over ${EVENT_SECONDS} s in which ${closed} tasks were claimed, sent and closed`,
    figure: (Number(peak) * 1024) / 1e6,
    unit: " MB",
    limit: 200,
  };
}
