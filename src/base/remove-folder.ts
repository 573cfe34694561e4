import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { codeOf } from "./errors";

/** Deletes a folder in which a program may have left others that cannot be written. It follows no link. */
export function removeFolder(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch (error) {
    if (!["EACCES", "ENOTEMPTY", "EPERM"].includes(codeOf(error))) throw error;
    spawnSync("chmod", ["-R", "u+rwX", path]);
    rmSync(path, { recursive: true, force: true });
  }
}
