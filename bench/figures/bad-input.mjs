import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsup";
import { measureOnce, seconds } from "../measure.mjs";

const OVER_A_LIMIT = [
  "workstream init $(printf %041d 0)",
  "agent spawn $(printf %041d 0)",
  "task add $(printf %065d 0) -t Title",
  "task add -t $(printf %0501d 0)",
  "task note a - < /dev/zero",
  "agent send lead --file /dev/zero",
  "task import - < /dev/zero",
  "task import ../many.md",
  "task import ../many.json",
  "task import ../many.jsonl",
];

function* refusals(sandbox) {
  sandbox.mu("workstream", "init", "bench");
  const numbers = Array.from({ length: 200_001 }, (_, index) => index);
  const entries = numbers.map((each) => JSON.stringify({ id: `t${each}`, title: `Task ${each}` }));
  writeFileSync(join(sandbox.root, "many.md"), numbers.map((each) => `## Task ${each}\n`).join(""));
  writeFileSync(join(sandbox.root, "many.json"), `[${entries}]`);
  writeFileSync(join(sandbox.root, "many.jsonl"), entries.join("\n"));
  const results = OVER_A_LIMIT.map((line) => {
    const result = measureOnce(sandbox, `${line} --json 2>&1`);
    assert.match(result.output, /"error":"LimitError"/, line);
    return result;
  });
  const what = "input over a limit: the worst refusal";
  yield { what, figure: Math.max(...results.map(({ time }) => time)), unit: " s", limit: 1 };
  yield {
    what: `${what}, peak memory`,
    figure: Math.max(...results.map(({ megabytes }) => megabytes)),
    unit: " MB",
    limit: 512,
  };
}

/** Repeats a piece of each random text until it is long, and then eight times longer. Linear time is 8x. */
async function* growth(sandbox) {
  const entry = [join(import.meta.dirname, "../../test/support/fuzz.ts")];
  await build({
    entry,
    outDir: sandbox.root,
    format: "cjs",
    noExternal: [/./],
    config: false,
    esbuildOptions(options) {
      options.alias = { "jsonc-parser": "jsonc-parser/lib/esm/main.js" };
      options.define = { "import.meta.dirname": "__dirname" };
    },
    silent: true,
    outExtension: () => ({ js: ".cjs" }),
  });
  const { READERS, samples } = (await import(join(sandbox.root, "fuzz.cjs"))).default;
  for (const [name, { read, pieces }] of Object.entries(READERS)) {
    let worst = { ratio: 0 };
    for (const [before, unit, after] of samples(pieces, 1500)) {
      const time = (length) => seconds(() => read(before + unit.repeat(length / (unit.length || 1)) + after));
      if (time(32_000) < 0.02) continue;
      const [short, long] = [4000, 32_000].map((length) => Math.min(time(length), time(length), time(length)));
      if (long / short > worst.ratio) worst = { ratio: long / short, text: JSON.stringify([before, unit, after]) };
    }
    yield {
      what: `${name}: the worst of the texts that take 20 ms, at 8 times the length ${worst.text ?? "(none)"}`,
      figure: worst.ratio,
      unit: "x",
      limit: 24,
    };
  }
}

export default async function* (sandbox) {
  yield* refusals(sandbox);
  yield* growth(sandbox);
}
