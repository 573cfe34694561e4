import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** A process may end at any moment, or be another user's. */
function orNothing(look) {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const read = (pid, file) => orNothing(() => readFileSync(`/proc/${pid}/${file}`, "utf8")) ?? "";

export const networkOf = (pid) => orNothing(() => readlinkSync(`/proc/${pid}/ns/net`));

export const environmentOf = (pid) => read(pid, "environ");

export const kill = (pid) => orNothing(() => process.kill(pid, "SIGKILL"));

/** The living ones. */
export function listProcesses() {
  return readdirSync("/proc")
    .filter(Number)
    .flatMap((pid) => {
      const [, name, state, parent] = /\((.*)\) (\S) (\d+)/s.exec(read(pid, "stat")) ?? [];
      if (!state || state === "Z") return [];
      return { pid: Number(pid), parent: Number(parent), name, words: read(pid, "cmdline").split("\0") };
    });
}
