import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seconds } from "../measure.mjs";
import { MU } from "../sandbox.mjs";

const DESCRIPTION = "Change the module, and cover the change with a test.";

// Each plan is a single chain, the deepest graph of its size.
const PLANS = {
  json: (steps) =>
    JSON.stringify(
      steps.map((step) => ({
        id: `t${step}`,
        title: `Step ${step}`,
        description: DESCRIPTION,
        blockedBy: step ? [`t${step - 1}`] : [],
      })),
    ),
  markdown: (steps) =>
    steps.map((step) => `## Step ${step}\n${step ? `after: Step ${step - 1}\n` : ""}\n${DESCRIPTION}\n`).join("\n"),
};

function importChain(sandbox, format, count) {
  const name = `${format}-${count}`;
  const [plan, peak] = [join(sandbox.root, name), join(sandbox.root, "peak")];
  writeFileSync(plan, PLANS[format]([...Array(count).keys()]));
  sandbox.mu("workstream", "init", name);
  const node = [process.execPath, "--require", join(import.meta.dirname, "..", "peak-memory.cjs"), MU];
  // A shell forks it, because a child of this process would start with this process's peak.
  const line = ["-c", 'PEAK_FILE="$0" "$@"; exit $?', peak, ...node, "task", "import", plan, "-w", name, "--json"];
  const time = seconds(() => assert.equal(JSON.parse(sandbox.run("/bin/sh", line)).added, count));
  return { time, megabytes: (Number(readFileSync(peak, "utf8")) * 1024) / 1e6 };
}

export default function* (sandbox) {
  for (const format of Object.keys(PLANS)) {
    const [small, large] = [10_000, 100_000].map((count) => importChain(sandbox, format, count));
    const what = `100,000 tasks: import ${format}`;
    yield { what, figure: large.time, unit: " s", limit: 10 };
    yield { what: `${what}, peak memory`, figure: large.megabytes, unit: " MB", limit: 1000 };
    yield { what: `${what}, to 10,000 tasks`, figure: large.time / small.time, unit: "x", limit: 12 };
  }
}
