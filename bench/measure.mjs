import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as letSignalsIn } from "node:timers/promises";
import { MU, Sandbox } from "./sandbox.mjs";

const WARM_UPS = 3;
const MEMORY_RUNS = 3;
export const PAIRS = 31;

export function seconds(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** A process's own time and that of the children it has waited for, from Linux's /proc. */
export const cpuSeconds = (pid) =>
  readFileSync(`/proc/${pid}/stat`, "utf8")
    .split(") ")[1]
    .split(" ")
    .slice(11, 15)
    .reduce((sum, ticks) => sum + ticks / 100, 0);

function time(sandbox, args, prints) {
  const start = performance.now();
  const output = sandbox.run(process.execPath, args);
  const elapsed = performance.now() - start;
  assert.match(output, prints);
  return elapsed;
}

/** Runs mu once with the rest of a shell line, which may use these words as "$@". */
export function measureOnce(sandbox, line, words = []) {
  const file = join(sandbox.root, "peak");
  // A shell forks it, because a child of this process would start with this process's peak.
  const script = `PEAK_FILE="${file}" "$0" --require "${import.meta.dirname}/peak-memory.cjs" "${MU}" ${line}; true`;
  let output;
  const time = seconds(() => {
    output = sandbox.run("/bin/sh", ["-c", script, process.execPath, ...words]);
  });
  return { output, time, megabytes: (Number(readFileSync(file, "utf8")) * 1024) / 1e6 };
}

function peakMegabytes(sandbox, [, ...args], prints) {
  const { output, megabytes } = measureOnce(sandbox, '"$@"', args);
  assert.match(output, prints);
  return megabytes;
}

/** Times the command in turn with `node -e 0`, so that the machine's load falls on both alike. */
async function measure(sandbox, { args, prints, beforeRun }) {
  let run = 0;
  const command = () => {
    beforeRun?.(sandbox);
    return [MU, ...args(++run)];
  };
  const pairs = [];
  for (let index = -WARM_UPS; index < PAIRS; index++) {
    const next = command();
    const pair = { node: time(sandbox, ["-e", "0"], /^$/), mu: time(sandbox, next, prints) };
    if (index >= 0) pairs.push(pair);
    await letSignalsIn();
  }
  return {
    node: median(pairs.map(({ node }) => node)),
    mu: median(pairs.map(({ mu }) => mu)),
    ratio: median(pairs.map(({ node, mu }) => mu / node)),
    megabytes: Math.max(...Array.from({ length: MEMORY_RUNS }, () => peakMegabytes(sandbox, command(), prints))),
  };
}

let current;
process.on("exit", () => current?.dispose());
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

export async function measureScenario(scenario) {
  current = new Sandbox();
  await scenario.setUp?.(current);
  const figures = await measure(current, scenario);
  scenario.tearDown?.(current);
  current.dispose();
  current = undefined;
  return figures;
}

export async function* measureFigures(generate) {
  current = new Sandbox();
  yield* generate(current);
  current.dispose();
  current = undefined;
}
