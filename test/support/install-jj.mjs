import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

// Debian has no jj, and its makers publish none on npm.
const PACKAGE = "jujutsu=0.40";

/** Puts jj on the tests' PATH where it can be had. Where it cannot, its tests are skipped, except in CI. */
export default function setup() {
  if (spawnSync("jj", ["--version"]).status === 0) return;
  const folder = join(homedir(), ".cache", "muster", PACKAGE.replace("=", "-"));
  const jj = join(folder, "bin", "jj");
  if (!existsSync(jj))
    spawnSync("micromamba", ["create", "-qy", "-p", folder, "--override-channels", "-c", "conda-forge", PACKAGE], {
      stdio: ["ignore", 2, 2],
    });
  if (existsSync(jj)) {
    // Last, since the folder also has an openssl.
    process.env.PATH = `${process.env.PATH}${delimiter}${join(folder, "bin")}`;
    return;
  }
  const advice = "Install jj, or micromamba, with which the tests fetch it from conda-forge";
  if (process.env.CI) throw new Error(`CI needs jj. ${advice}`);
  console.warn(`The tests of jj are skipped. ${advice}`);
  process.env.MU_TEST_WITHOUT_JJ = "1";
}
