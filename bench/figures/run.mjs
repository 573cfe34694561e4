import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AGENT, LAYERS, layeredPlan } from "../crew-run.mjs";
import { cpuSeconds, median, seconds } from "../measure.mjs";

const { TASKS, AGENTS, WIDTH, TASK_SECONDS } = LAYERS;

function startWith(sandbox, tasks) {
  const plan = join(sandbox.root, "plan.json");
  writeFileSync(plan, JSON.stringify(tasks));
  return ["run", plan, "-n", String(AGENTS), "--command", AGENT, "--gate", "true"];
}

function gapsToNextBrief(log) {
  const timeOf = ({ createdAt }) => Date.parse(createdAt) / 1000;
  return log.flatMap((entry, index) => {
    const isNextBrief = ({ type, data }) => type === "message.delivered" && data.agent === entry.source;
    const next = entry.type === "task.closed" && log.slice(index).find(isNextBrief);
    return next ? timeOf(next) - timeOf(entry) : [];
  });
}

export default async function* (sandbox) {
  sandbox.makeRepository();
  const took = seconds(() => assert.equal(sandbox.mu(...startWith(sandbox, layeredPlan())).landed.length, TASKS));
  const bound = Math.max(TASKS / WIDTH, TASKS / AGENTS) * TASK_SECONDS;
  yield {
    what: `run: 24 tasks of 5 s on four agents, to the lower bound of ${bound} s`,
    figure: took / bound,
    unit: "x",
    limit: 1.25,
  };
  const gaps = gapsToNextBrief(sandbox.mu("log", "-n", "0").items);
  yield { what: "run: from a task's close to its agent's next brief", figure: median(gaps), unit: " s", limit: 0.5 };

  if (process.platform !== "linux") return;
  const long = Array.from({ length: AGENTS }, (_, index) => ({
    title: `Long ${index}`,
    description: "RUN: sleep 600",
  }));
  const run = sandbox.start(...startWith(sandbox, long));
  await sleep(15_000);
  const before = cpuSeconds(run.pid);
  await sleep(30_000);
  const used = cpuSeconds(run.pid) - before;
  run.kill();
  await once(run, "exit");
  yield {
    what: "run: idle for 30 s with four busy agents, share of a core",
    figure: (used / 30) * 100,
    unit: "%",
    limit: 1,
  };
}
