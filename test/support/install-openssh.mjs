import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { fromCondaForge } from "../../scripts/conda.mjs";
import { has } from "../../scripts/system.mjs";

function canMakeHost() {
  const asUser = ["unshare", "--map-user=1000", "--map-group=1000", "nsenter", "--version"];
  return spawnSync("unshare", ["-rmnpuf", "--mount-proc", ...asUser], { stdio: ["ignore", "ignore", 2] }).status === 0;
}

/** Puts OpenSSH on the tests' PATH. Where no host can be made, the tests of hosts are skipped, except in CI on Linux. */
export default function setup() {
  const isLinux = process.platform === "linux";
  process.env.PATH = [process.env.PATH, "/usr/sbin", "/sbin"].join(delimiter);
  const hasOpenSsh = () => ["ssh", "sshd", "ssh-keygen"].every(has);
  // A system's package would also start a server for the whole machine.
  const bin = isLinux && !hasOpenSsh() && fromCondaForge("openssh", "openssh", "sshd");
  if (bin) process.env.PATH = `${process.env.PATH}${delimiter}${bin}`;
  if (isLinux && hasOpenSsh() && canMakeHost()) return;
  const advice = "Install OpenSSH's server or micromamba, and util-linux 2.38, and allow user namespaces";
  if (isLinux && process.env.CI) throw new Error(`CI needs hosts of its own. ${advice}`);
  if (isLinux) console.warn(`The tests of hosts are skipped. ${advice}`);
  process.env.MU_TEST_WITHOUT_HOSTS = "1";
}
