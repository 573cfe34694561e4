import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { measureOnce } from "./measure.mjs";
import { MU } from "./sandbox.mjs";

export const AGENT = `"${process.execPath}" "${join(MU, "..", "scripted-agent.cjs")}"`;
export const [TASK_SECONDS, GATE_SECONDS] = [10, 10];

/** Every agent is busy to the end, and then the last work goes through the gate. */
export const boundOf = (tasks, agents) => Math.ceil(tasks / agents) * TASK_SECONDS + GATE_SECONDS;

/**
 * Times a run of independent tasks behind a slow gate, in a new project. Those in `failing` fail the gate once each.
 * With a `host`, the agents and the gate are there.
 */
export function timeSlowGate(sandbox, { tasks, agents, batch, failing = [], host }) {
  const folder = mkdtempSync(join(sandbox.root, "run-"));
  sandbox.project = join(folder, `batch-${batch}-${tasks}-${failing.length}${host ? `-${host}` : ""}`);
  mkdirSync(sandbox.project);
  sandbox.makeRepository();
  const scriptOf = (index) =>
    failing.includes(index) ? `test -e t${index} && rm bad${index} || touch t${index} bad${index}` : `touch t${index}`;
  const plan = Array.from({ length: tasks }, (_, index) => ({
    id: `t${index}`,
    title: `Task ${index}`,
    description: `RUN: sleep ${TASK_SECONDS}; ${scriptOf(index)}`,
  }));
  writeFileSync(join(folder, "plan.json"), JSON.stringify(plan));
  const gate = `sleep ${GATE_SECONDS}; ! ls | grep -q ^bad`;
  const crew = host
    ? ["--crew", `:${agents}@${host}`, "--gate-host", host, "--command", "scripted-agent"]
    : ["-n", String(agents), "--command", AGENT];
  const flags = [...crew, "--batch", String(batch), "--gate", gate];
  const { output, time, megabytes } = measureOnce(sandbox, '"$@"', [
    "run",
    "--json",
    join(folder, "plan.json"),
    ...flags,
  ]);
  assert.equal(JSON.parse(output).landed.length, tasks);
  assert.equal(sandbox.mu("log", "-n", "0", "--kind", "task.dispatched").count, tasks + failing.length);
  return { time, megabytes };
}

export const LAYERS = { TASKS: 24, AGENTS: 4, WIDTH: 6, TASK_SECONDS: 5 };

/** Four layers of six, in which each task waits for two of the layer before. `more` is added to each description. */
export function layeredPlan(more = "") {
  const { TASKS, WIDTH } = LAYERS;
  return Array.from({ length: TASKS }, (_, index) => ({
    id: `t${index}`,
    title: `Task ${index}`,
    description: `RUN: sleep ${LAYERS.TASK_SECONDS}; touch t${index}${more}`,
    blockedBy:
      index < WIDTH ? [] : [0, 1].map((step) => `t${index - WIDTH - (index % WIDTH) + ((index + step) % WIDTH)}`),
  }));
}
