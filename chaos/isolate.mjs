import { spawnSync } from "node:child_process";

// With pids of its own, a seed can kill only what it started, and nothing outlives it. With mounts of its own, the disk
// that it fills is a small one. The shell is the first process, since that one must reap orphans.
export const ISOLATED = ["-rmpf", "--mount-proc", "--kill-child", "/bin/sh", "-c", '"$@"; exit $?', "sh"];

export const canIsolate = () => spawnSync("unshare", [...ISOLATED, "true"]).status === 0;
