import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { measureOnce } from "../measure.mjs";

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
  csv: (steps) => {
    const rows = steps.map((step) => `AB-${step + 1},Step ${step},"${DESCRIPTION}",${step ? `AB-${step}` : ""}`);
    return `Key,Title,Description,Blocked by\n${rows.join("\n")}`;
  },
  markdown: (steps) =>
    steps.map((step) => `## Step ${step}\n${step ? `after: Step ${step - 1}\n` : ""}\n${DESCRIPTION}\n`).join("\n"),
};

function importChain(sandbox, format, count) {
  const name = `${format}-${count}`;
  const plan = join(sandbox.root, name);
  writeFileSync(plan, PLANS[format]([...Array(count).keys()]));
  sandbox.mu("workstream", "init", name);
  const result = measureOnce(sandbox, '"$@"', ["task", "import", plan, "-w", name, "--json"]);
  assert.equal(JSON.parse(result.output).added, count);
  return result;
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
