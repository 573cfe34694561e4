// Runs the live tests in a network namespace that has only loopback. Arguments go to vitest, but for these:
//   --latest        each CLI at its newest version, with a list of those that have drifted from their pins
//   --former        each CLI under the name that it had before, if it had one
//   --install-only  no test
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { CLI_FOLDER, installClis, newestOf, PINS, UNADAPTED_PINS } from "./live-clis.mjs";
import { findSeal, stop } from "./live-seal.mjs";

const OWN_FLAGS = ["--latest", "--former", "--install-only"];
const [isLatest, isFormer, isInstallOnly] = OWN_FLAGS.map((flag) => process.argv.includes(flag));

const allPins = { ...PINS, ...UNADAPTED_PINS };
const known = Object.keys(allPins);
const keys = process.env.MU_LIVE_CLIS?.match(/[^,\s]+/g) ?? Object.keys(PINS);
const unknown = keys.filter((key) => !known.includes(key));
if (unknown.length > 0) stop(`MU_LIVE_CLIS names ${unknown.join(", ")}. Choose from: ${known.join(", ")}`);

const pinOf = (key) => (isFormer && allPins[key].former) || allPins[key];
const pins = Object.fromEntries(keys.map((key) => [key, isLatest ? newestOf(pinOf(key)) : pinOf(key)]));

function reportDrift() {
  const drifted = keys.filter((key) => pins[key].version !== pinOf(key).version);
  for (const key of drifted)
    console.error(`${key} has drifted: ${pinOf(key).version} is pinned, and ${pins[key].version} is newest.`);
  if (drifted.length === 0) console.error("Each pin is its CLI's newest version.");
}

function runTests(path) {
  const runs = join(CLI_FOLDER, "runs");
  mkdirSync(runs, { recursive: true });
  const args = process.argv.slice(2).filter((word) => !OWN_FLAGS.includes(word));
  return spawnSync("unshare", [...seal, "node_modules/.bin/vitest", "run", "--project", "live", ...args], {
    cwd: join(import.meta.dirname, ".."),
    env: {
      ...process.env,
      PATH: path,
      MU_LIVE_CLIS: keys.join(","),
      MU_LIVE_RUNS: runs,
      MU_LIVE_FORMER: isFormer ? "1" : "",
    },
    stdio: "inherit",
  }).status;
}

const seal = isInstallOnly ? [] : findSeal();
const path = installClis(pins);
if (!isInstallOnly) process.exitCode = runTests(path) ?? 1;
if (isLatest) reportDrift();
