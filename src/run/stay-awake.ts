import { spawn } from "node:child_process";
import { isOnPath } from "../base/shell";
import type { Scope } from "../context/context";

/** Each keeps the machine from sleeping for as long as the command after it runs. */
const INHIBITORS: Record<string, string[]> = {
  caffeinate: ["-i"],
  "systemd-inhibit": ["--what=sleep", "--who=Muster", "--why=A run is in progress"],
};

/** Keeps the machine awake, where it has a way, until the function that this gives is called or mu dies. */
export function stayAwake({ env }: Scope): () => void {
  const [program, args] = Object.entries(INHIBITORS).find(([name]) => isOnPath(name, env)) ?? [];
  if (!program || !args) return () => {};
  // cat ends when its input closes, which it does however mu ends.
  const child = spawn(program, [...args, "cat"], {
    env,
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // A machine may refuse, as over SSH, and the run is no worse off for having asked.
  child.on("error", () => {}).unref();
  return () => void child.stdin.destroy();
}
