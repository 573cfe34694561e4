// Runs the live tests in a network namespace that has only loopback. Arguments go to vitest.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { installClis, PINS } from "./live-clis.mjs";
import { ensurePrograms } from "./system.mjs";

function stop(message) {
  console.error(message);
  process.exit(1);
}

/** The arguments with which `unshare` runs a command sealed. */
function findSeal() {
  const needs = "The live tests run real agent CLIs, and only in a network namespace.";
  if (process.platform !== "linux") stop(`${needs} That takes Linux: use a virtual machine or a container.`);
  // A user's PATH may leave out the folders that hold `ip`.
  process.env.PATH = [process.env.PATH, "/usr/sbin", "/sbin"].join(delimiter);
  ensurePrograms({ ip: "iproute2", unshare: "util-linux" });
  const seal = [process.getuid() === 0 ? "-n" : "-rn", "/bin/sh", "-c", 'ip link set lo up && exec "$@"', "sealed"];
  const { status, stderr } = spawnSync("unshare", [...seal, "true"], { encoding: "utf8" });
  if (status !== 0)
    stop(`${needs} None can be made here:\n  ${stderr.trim()}\nIt takes root with CAP_SYS_ADMIN, or user namespaces.`);
  return seal;
}

const known = Object.keys(PINS);
const keys = process.env.MU_LIVE_CLIS?.match(/[^,\s]+/g) ?? known;
const unknown = keys.filter((key) => !known.includes(key));
if (unknown.length > 0) stop(`MU_LIVE_CLIS names ${unknown.join(", ")}. Choose from: ${known.join(", ")}`);

const seal = findSeal();
const folder = join(homedir(), ".cache", "muster-live");
const bin = installClis(keys, folder);
const runs = join(folder, "runs");
mkdirSync(runs, { recursive: true });

const vitest = ["node_modules/.bin/vitest", "run", "--project", "live", ...process.argv.slice(2)];
const { status } = spawnSync("unshare", [...seal, ...vitest], {
  cwd: join(import.meta.dirname, ".."),
  env: { ...process.env, PATH: bin + delimiter + process.env.PATH, MU_LIVE_CLIS: keys.join(","), MU_LIVE_RUNS: runs },
  stdio: "inherit",
});
process.exitCode = status ?? 1;
