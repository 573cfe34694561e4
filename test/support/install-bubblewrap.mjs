import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { fromCondaForge } from "../../scripts/conda.mjs";
import { has } from "../../scripts/system.mjs";

/** Puts bubblewrap on the tests' PATH. Where none can start, the sandbox's tests are skipped, except in CI on Linux. */
export default function setup() {
  const isLinux = process.platform === "linux";
  const bin = isLinux && !has("bwrap") && fromCondaForge("bubblewrap", "bubblewrap", "bwrap");
  if (bin) process.env.PATH = `${process.env.PATH}${delimiter}${bin}`;
  const trial = ["--unshare-user-try", "--unshare-pid", "--ro-bind", "/", "/", "--proc", "/proc", "true"];
  if (isLinux && spawnSync("bwrap", trial, { stdio: ["ignore", 2, 2] }).status === 0) return;
  const advice = "Install bubblewrap or micromamba, and allow user namespaces";
  if (isLinux && process.env.CI) throw new Error(`CI needs a sandbox. ${advice}`);
  if (isLinux) console.warn(`The tests of the sandbox are skipped. ${advice}`);
  process.env.MU_TEST_WITHOUT_SANDBOX = "1";
}
