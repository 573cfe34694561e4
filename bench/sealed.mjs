import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { installClis, PINS } from "../scripts/live-clis.mjs";
import { findSeal } from "../scripts/live-seal.mjs";

/** Measures a scenario in a process that has the pinned CLI on its PATH, and no network but loopback. */
export function measureSealed(name, cli) {
  const command = [...findSeal(), process.execPath, join(import.meta.dirname, "one-scenario.mjs"), name];
  const { status, stdout } = spawnSync("unshare", command, {
    env: { ...process.env, PATH: installClis({ [cli]: PINS[cli] }) },
    stdio: ["ignore", "pipe", "inherit"],
    encoding: "utf8",
  });
  if (status !== 0) process.exit(status ?? 1);
  return JSON.parse(stdout);
}
