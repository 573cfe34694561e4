// Runs the live tests in a network namespace that has only loopback. Arguments go to vitest.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { CLI_FOLDER, installClis, PINS } from "./live-clis.mjs";
import { findSeal, stop } from "./live-seal.mjs";

const known = Object.keys(PINS);
const keys = process.env.MU_LIVE_CLIS?.match(/[^,\s]+/g) ?? known;
const unknown = keys.filter((key) => !known.includes(key));
if (unknown.length > 0) stop(`MU_LIVE_CLIS names ${unknown.join(", ")}. Choose from: ${known.join(", ")}`);

const bin = installClis(keys, CLI_FOLDER);
if (process.argv.includes("--install-only")) process.exit(0);
const seal = findSeal();
const runs = join(CLI_FOLDER, "runs");
mkdirSync(runs, { recursive: true });

const vitest = ["node_modules/.bin/vitest", "run", "--project", "live", ...process.argv.slice(2)];
const { status } = spawnSync("unshare", [...seal, ...vitest], {
  cwd: join(import.meta.dirname, ".."),
  env: { ...process.env, PATH: bin + delimiter + process.env.PATH, MU_LIVE_CLIS: keys.join(","), MU_LIVE_RUNS: runs },
  stdio: "inherit",
});
process.exitCode = status ?? 1;
