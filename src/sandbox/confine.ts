import { mkdirSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { MusterError, type NextStep, step } from "../base/errors";
import { installIt } from "../base/install";
import { type Environment, isOnPath } from "../base/shell";
import { bubblewrapArguments } from "./bubblewrap";
import { extendPolicy, type Policy } from "./policy";
import { seatbeltArguments } from "./seatbelt";

export interface Job {
  cwd: string;
  env: Environment;
  /** It runs in a pane of its own, and needs that terminal. */
  hasTerminal?: boolean;
}

export interface Confinement {
  /** The words to put before a command. */
  prefix: string[];
  /** The whole environment to start those with. */
  env: Environment;
}

export const cannotStart = (cause: string, fixes: NextStep[]): MusterError =>
  new MusterError("SandboxError", `The sandbox cannot start, and nothing runs without it: ${cause}`, [
    ...fixes,
    step("or do without it", "mu workstream set --sandbox off"),
  ]);

/** Never from a relative entry of PATH, which would count from the workspace. */
function findBubblewrap(env: Environment): string {
  const folders = (env.PATH ?? "").split(delimiter).filter(isAbsolute);
  const folder = folders.find((each) => isOnPath("bwrap", { PATH: each }));
  if (folder) return join(folder, "bwrap");
  throw cannotStart("bubblewrap is not installed, or bwrap is not on PATH", [installIt("bubblewrap")]);
}

/** How to run a program under a policy. It reads the disk as it is now, so use the result at once. */
export function confine(policy: Policy, { cwd, env, hasTerminal = false }: Job): Confinement {
  const envWith = (temp: string): Environment => {
    const all = { ...env, TMPDIR: temp, TMP: undefined, TEMP: undefined, ...policy.env };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  };
  if (process.platform !== "darwin")
    return { prefix: [findBubblewrap(env), ...bubblewrapArguments(policy, cwd, hasTerminal)], env: envWith("/tmp") };
  // macOS cannot mount another folder on /tmp.
  const temp = join(policy.folder, "tmp");
  mkdirSync(temp, { recursive: true, mode: 0o700 });
  const { rules } = extendPolicy(policy, { writable: [temp] });
  return { prefix: ["/usr/bin/sandbox-exec", ...seatbeltArguments(rules, hasTerminal)], env: envWith(temp) };
}
