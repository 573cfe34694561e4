// A network namespace that has only loopback, for whatever runs a real agent CLI.
import { spawnSync } from "node:child_process";
import { networkInterfaces } from "node:os";
import { delimiter } from "node:path";
import { ensurePrograms } from "./system.mjs";

export const isSealed = () =>
  Object.values(networkInterfaces()).every((addresses) => addresses.every(({ internal }) => internal));

export function stop(message) {
  console.error(message);
  process.exit(1);
}

/** The arguments with which `unshare` runs a command sealed. */
export function findSeal() {
  const needs = "Real agent CLIs run only in a network namespace.";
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
