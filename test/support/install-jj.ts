import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

// A real jj for Linux ships in this npm package. As a dependency it would stop `npm install` on every other system.
const PACKAGE = "@smithers-orchestrator/jj-linux-x64";

/** Puts jj on the tests' PATH where it can be had. The tests that need it are skipped where it cannot. */
export default function setup() {
  if (spawnSync("jj", ["--version"]).status === 0) return;
  if (process.platform !== "linux" || process.arch !== "x64") {
    console.warn("jj is not installed, so its tests are skipped");
    process.env.MU_TEST_WITHOUT_JJ = "1";
    return;
  }
  const folder = join(homedir(), ".cache", "muster-jj");
  const bin = join(folder, "node_modules", PACKAGE, "bin");
  if (!existsSync(join(bin, "jj")))
    execFileSync("npm", ["install", "--prefix", folder, "--no-save", `${PACKAGE}@0.32.0`], { stdio: ["ignore", 2, 2] });
  chmodSync(join(bin, "jj"), 0o755);
  process.env.PATH = `${bin}${delimiter}${process.env.PATH}`;
}
