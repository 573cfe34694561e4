// Usage: npm run bench [-- <scenario>...]. It exits 1 when a figure is over its limit.
// Scenarios are in scenarios.mjs. Any other measure is a file in figures/: a generator that takes a sandbox and yields
// { what, figure, unit, limit }.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import Table from "cli-table3";
import { measureFigures, measureScenario, PAIRS } from "./measure.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { measureSealed } from "./sealed.mjs";

const namesIn = (folder) => readdirSync(join(import.meta.dirname, folder)).map((file) => basename(file, ".mjs"));
const known = [...Object.keys(SCENARIOS), ...namesIn("figures")];
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No scenario is called ${unknown.join(" or ")}. Choose from: ${known.join(", ")}`);
  process.exit(2);
}

function against(value, limit, unit) {
  const figure = `${value.toPrecision(3)}${unit}`;
  if (limit === undefined) return figure;
  if (value > limit) process.exitCode = 1;
  return `${figure} (${value > limit ? "OVER" : "limit"} ${limit})`;
}

const table = new Table({
  head: ["scenario", "mu", "node -e 0", "ratio", "peak memory"],
  style: { head: [], border: [], compact: true },
});
for (const name of Object.keys(SCENARIOS).filter((each) => names.includes(each))) {
  console.error(`Measuring ${name}`);
  const scenario = SCENARIOS[name];
  const { mu, node, ratio, megabytes } = scenario.cli
    ? measureSealed(name, scenario.cli)
    : await measureScenario(scenario);
  const { limits = {} } = scenario;
  const times = [mu, node].map((milliseconds) => `${milliseconds.toFixed(1)} ms`);
  table.push([name, ...times, against(ratio, limits.ratio, "x"), against(megabytes, limits.megabytes, " MB")]);
}
console.log(
  `Medians of ${PAIRS} pairs. Node ${process.version}, ${process.platform}, ${cpus().length} x ${cpus()[0]?.model}`,
);
if (table.length > 0) console.log(table.toString());

for (const name of namesIn("figures").filter((each) => names.includes(each))) {
  const { default: generate } = await import(`./figures/${name}.mjs`);
  for await (const { what, figure, unit, limit } of measureFigures(generate))
    console.log(`${what}: ${against(figure, limit, unit)}`);
}
