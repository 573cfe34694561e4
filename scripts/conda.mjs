import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** The folder that holds a program from conda-forge, which is fetched once. Undefined when it cannot be had. */
export function fromCondaForge(specification, name, program) {
  const folder = join(homedir(), ".cache", "muster", name);
  const bin = join(folder, "bin");
  const args = ["create", "-qy", "-p", folder, "--override-channels", "-c", "conda-forge", specification];
  if (!existsSync(join(bin, program))) spawnSync("micromamba", args, { stdio: ["ignore", 2, 2] });
  return existsSync(join(bin, program)) ? bin : undefined;
}
