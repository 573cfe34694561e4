// Usage: npm run chaos -- --seed N [--count N] [--jobs N] [--sabotage]. It exits 1 when a promise is broken.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { canIsolate, ISOLATED } from "./isolate.mjs";

const number = (fallback) => ({ type: "string", default: fallback });
const { values } = parseArgs({
  options: { seed: number("1"), count: number("1"), jobs: number("1"), sabotage: { type: "boolean" } },
});
const [first, count, jobs] = [values.seed, values.count, values.jobs].map(Number);
if (![first, count, jobs].every((each) => Number.isInteger(each) && each > 0)) {
  console.error("--seed, --count and --jobs each take a whole number above 0");
  process.exit(2);
}
if (!canIsolate()) {
  console.error("Each seed runs in Linux namespaces of its own, which cannot be made here: use a virtual machine.");
  process.exit(2);
}

function play(seed) {
  const args = [
    process.execPath,
    join(import.meta.dirname, "seed.mjs"),
    seed,
    ...(values.sabotage ? ["sabotage"] : []),
  ];
  return new Promise((done) => {
    execFile("unshare", [...ISOLATED, ...args], (error, stdout, stderr) => {
      console.log(`seed ${seed}: ${(stdout + stderr).trimEnd()}`);
      done(!error);
    });
  });
}

const seeds = Array.from({ length: count }, (_, index) => String(first + index));
let passed = 0;
await Promise.all(
  Array.from({ length: jobs }, async () => {
    while (seeds.length > 0) if (await play(seeds.shift())) passed++;
  }),
);
console.log(`${passed} of ${count} seeds kept every promise`);
process.exitCode = passed === count ? 0 : 1;
