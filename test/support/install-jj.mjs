import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { fromCondaForge } from "../../scripts/conda.mjs";

/** Puts jj on the tests' PATH where it can be had. Where it cannot, its tests are skipped, except in CI. */
export default function setup() {
  if (spawnSync("jj", ["--version"]).status === 0) return;
  // Debian has no jj, and its makers publish none on npm.
  const bin = fromCondaForge("jujutsu=0.40", "jujutsu-0.40", "jj");
  if (bin) {
    // Last, since the folder also has an openssl.
    process.env.PATH = `${process.env.PATH}${delimiter}${bin}`;
    return;
  }
  const advice = "Install jj, or micromamba, with which the tests fetch it from conda-forge";
  if (process.env.CI) throw new Error(`CI needs jj. ${advice}`);
  console.warn(`The tests of jj are skipped. ${advice}`);
  process.env.MU_TEST_WITHOUT_JJ = "1";
}
